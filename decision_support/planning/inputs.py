"""All that a plan is solved from, read at one moment from the network's current assessment."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from decision_support.assessment.appraisal import Appraisal, appraise
from decision_support.assessment.defaults import settings_of
from decision_support.assessment.recomputing import up_to_date_run
from decision_support.assessment.window import first_year_after
from decision_support.planning.figures import Basis
from decision_support.planning.freshness import revision_of
from decision_support.planning.models.scenario import Goal, street_key
from decision_support.planning.refusals import Refusal
from decision_support.planning.standing import Standing, standing_of
from decision_support.planning.terms import Terms
from decision_support.supply.connections import connections_of
from decision_support.supply.goals import SupplyGoal, supply_goal
from network.common.snapshot import snapshot
from network.jobs.registry import Progress
from network.pipes.models import DiagnosticMethod, Network
from reliability.arrays import Ints, Labels
from reliability.costs import DiagnosticOption
from reliability.planning.choices import NONE
from reliability.planning.layout import Layout
from reliability.planning.outlook import Pipes


@dataclass(frozen=True)
class Inputs:
    """Each array has one entry for each section in service."""

    section_ids: Ints
    codes: Labels
    places: list[str]
    streets: list[str]
    districts: list[str]
    appraisal: Appraisal  # its advice is that of the cards, unless the plan starts before theirs
    layout: Layout
    street_numbers: dict[str, int]  # by street_key
    dug: list[tuple[int, int]]  # a street's number, and a year in which a pipe was replaced in it
    supply: SupplyGoal | None  # only if the goal needs it
    pipes: Pipes
    successors: Pipes
    surveys: dict[str, DiagnosticOption]  # by method, without the pressure test
    standing: Standing
    basis: Basis

    def by_section(self, years: Mapping[int, int]) -> Ints:
        """Years keyed by section id as an array, with 0 for the other sections."""
        return np.array([years.get(section, 0) for section in self.section_ids.tolist()], dtype=np.int64)


def inputs_of(network: Network, terms: Terms, progress: Progress) -> Inputs:
    """Brings the assessment up to date first. Raises Refusal."""
    progress(0.02, _("Assessing the network"))
    settings_of(network)  # stores the default prices, which must not look like a later change
    # Read before the run: a write in between then shows as a change, instead of passing unseen.
    revision = revision_of(network)
    confirmed = settings_of(network).prices_confirmed
    run = up_to_date_run(network)
    if not run.sections:
        raise Refusal(_("The network has no sections in service. Import or enter some first."))
    earliest, latest = int(run.as_of) + 1, first_year_after(run.as_of) + 30
    if not earliest <= terms.first_year <= latest:
        message = _("The plan starts in %(first)d. With these records it can start from %(from)d to %(to)d.")
        raise Refusal(message % {"first": terms.first_year, "from": earliest, "to": latest})
    with snapshot():
        appraisal = appraise(run, first_year=min(terms.first_year, first_year_after(run.as_of)))
        if appraisal is None:
            raise Refusal(
                _("There is not enough data for a plan: no damage counts in the observation window.")
            )
        standing = standing_of(network)
        fields = "pk", "code", "street", "district", "name", "start_node", "end_node"
        labels = {
            pk: (code, street.strip(), district, name or " – ".join(filter(None, nodes)))
            for pk, code, street, district, name, *nodes in network.sections.order_by().values_list(*fields)
        }
        connections = connections_of(network, appraisal.section_ids)
        dug = list(
            network.replacements.exclude(section__street="").values_list("section__street", "date__year")
        )
        of_supply = terms.goal in (Goal.LOST_SUPPLY, Goal.NORM)
        supply = supply_goal(run, appraisal.section_ids) if of_supply else None

    sections, surveys = appraisal.history.sections, dict(appraisal.assumptions.options)
    pipes = Pipes(
        appraisal.curves, sections.length, appraisal.prices, surveys.pop(DiagnosticMethod.PRESSURE_TEST)
    )
    codes, streets, districts, places = zip(*map(labels.get, appraisal.section_ids.tolist()), strict=True)
    keys = [street_key(street) for street in streets]
    numbers = {key: number for number, key in enumerate(filter(None, dict.fromkeys(keys)))}
    return Inputs(
        section_ids=appraisal.section_ids,
        codes=np.array(codes),
        places=list(places),
        streets=list(streets),
        districts=list(districts),
        appraisal=appraisal,
        layout=Layout(
            street=np.array([numbers.get(key, NONE) for key in keys]),
            ends=np.column_stack([connections.start, connections.end]),
            route=connections.route,
        ),
        street_numbers=numbers,
        dug=[(numbers[key], year) for street, year in set(dug) if (key := street_key(street)) in numbers],
        supply=supply,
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
