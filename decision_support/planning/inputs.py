"""All that a plan is solved from, read at one moment from the network's current assessment."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from decision_support.assessment.appraisal import appraise
from decision_support.assessment.defaults import settings_of
from decision_support.assessment.recomputing import up_to_date_run
from decision_support.planning.figures import Basis
from decision_support.planning.freshness import revision_of
from decision_support.planning.refusals import Refusal
from decision_support.planning.standing import Standing, standing_of
from network.common.snapshot import snapshot
from network.jobs.registry import Progress
from network.pipes.models import DiagnosticMethod, Network
from reliability.arrays import Floats, Ints, Labels
from reliability.costs import DiagnosticOption
from reliability.planning.outlook import Pipes


@dataclass(frozen=True)
class Inputs:
    """Each array has one entry for each section in service."""

    section_ids: Ints
    codes: Labels
    places: list[str]
    diameter: Floats
    commissioned: Ints  # of the present life
    rank: Ints
    omega: Floats
    pipes: Pipes
    successors: Pipes
    surveys: dict[str, DiagnosticOption]  # by method, without the pressure test
    standing: Standing
    basis: Basis

    def by_section(self, years: Mapping[int, int]) -> Ints:
        """Years keyed by section id as an array, with 0 for the other sections."""
        return np.array([years.get(section, 0) for section in self.section_ids.tolist()], dtype=np.int64)


def inputs_of(network: Network, progress: Progress) -> Inputs:
    """Brings the assessment up to date first. Raises Refusal."""
    progress(0.02, _("Assessing the network"))
    settings_of(network)  # stores the default prices, which must not look like a later change
    # Read before the run: a write in between then shows as a change, instead of passing unseen.
    revision = revision_of(network)
    confirmed = settings_of(network).prices_confirmed
    run = up_to_date_run(network)
    with snapshot():
        appraisal = appraise(run)
        standing = standing_of(network)
        names = network.sections.order_by().values_list("pk", "code", "name", "start_node", "end_node")
        labels = {pk: (code, name or " – ".join(filter(None, nodes))) for pk, code, name, *nodes in names}
    if not run.sections:
        raise Refusal(_("The network has no sections in service. Import or enter some first."))
    if appraisal is None:
        raise Refusal(_("There is not enough data for a plan: no damage counts in the observation window."))

    sections, surveys = appraisal.history.sections, dict(appraisal.assumptions.options)
    pipes = Pipes(
        appraisal.curves, sections.length, appraisal.prices, surveys.pop(DiagnosticMethod.PRESSURE_TEST)
    )
    codes, places = zip(*(labels[pk] for pk in appraisal.section_ids.tolist()), strict=True)
    return Inputs(
        section_ids=appraisal.section_ids,
        codes=np.array(codes),
        places=list(places),
        diameter=sections.diameter,
        commissioned=sections.commissioned,
        rank=appraisal.rank,
        omega=appraisal.omega,
        pipes=pipes,
        successors=replace(pipes, curves=appraisal.successor_curves),
        surveys=surveys,
        standing=standing,
        basis=Basis(
            method=run.method,
            observed_from=run.observed_from,
            as_of=run.as_of,
            sections=len(codes),
            damages=run.damages,
            prior_based=run.prior_based,
            discount_rate=appraisal.assumptions.discount_rate,
            currency=network.currency,
            example_prices=not confirmed,
            assumptions=run.assumptions,
            revision=revision,
        ),
    )
