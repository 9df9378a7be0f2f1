"""A planner's pins and rules as the solver's constraints, and their faults as refusals."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from django.utils.translation import gettext as _

from decision_support.planning.inputs import Inputs
from decision_support.planning.refusals import Refusal, listed
from decision_support.planning.terms import Terms
from network.common.figures import number
from network.pipes.models import Section
from reliability.arrays import Floats
from reliability.planning.choices import NONE
from reliability.planning.constraints import Constraints, PinsApart, UnmetPins
from reliability.planning.layout import Digging

NEARLY_NEW = 10  # years; a younger pipe that is not due stays when its whole street is replaced


def constraints_of(inputs: Inputs, terms: Terms, budgets: Floats, age: Floats) -> Constraints:
    """A pin on a section prevails over one on its street. Raises Refusal."""
    _check_pins(inputs, terms)
    first, street = terms.first_year, inputs.layout.street
    pinned_year = inputs.by_section({section: year for section, year in terms.pins.items() if year})
    own_pin = np.isin(inputs.section_ids, list(terms.pins))
    pins, excluded = np.where(pinned_year > 0, pinned_year - first, NONE), own_pin & (pinned_year == 0)
    # A pin on either pipe of a route speaks for both.
    own_pin = np.isin(inputs.layout.route, inputs.layout.route[own_pin])
    nearly_new = (age < NEARLY_NEW) & (inputs.appraisal.advice.year > terms.years[-1])
    opened = [(number, year - first) for number, year in inputs.dug]
    for key, (year, whole) in terms.street_pins.items():
        if (number := inputs.street_numbers.get(key)) is None:
            continue
        inside = (street == number) & ~own_pin
        if year is None:
            excluded |= inside
            continue
        opened.append((number, year - first))
        if whole:
            pins[inside & ~nearly_new] = year - first
    if terms.whole_streets:
        excluded |= nearly_new & (street != NONE) & ~own_pin
    digging = Digging(terms.years_between, terms.whole_streets, terms.shortest_project, tuple(opened))
    return Constraints(budgets, pins, excluded, digging)


def _check_pins(inputs: Inputs, terms: Terms) -> None:
    years = {section: year for section, year in terms.pins.items() if year is not None}
    problems = {
        _("These sections are pinned to a year outside the plan: %(sections)s."): [
            section for section, year in years.items() if year not in terms.years
        ],
        _("These pinned sections are not in service: %(sections)s."): np.setdiff1d(
            list(years), inputs.section_ids
        ).tolist(),
    }
    sentences = [
        message % {"sections": listed(Section.objects.filter(pk__in=ids).values_list("code", flat=True))}
        for message, ids in problems.items()
        if ids
    ]
    pinned = terms.street_pins.items()
    if streets := [street for street, (year, whole) in pinned if whole and year not in terms.years]:
        message = _("These streets are to be replaced in a year outside the plan: %(streets)s.")
        sentences.append(message % {"streets": listed(streets)})
    if sentences:
        raise Refusal(" ".join(sentences))


@contextmanager
def faults_refused(inputs: Inputs, terms: Terms) -> Iterator[None]:
    try:
        yield
    except UnmetPins as unmet:
        raise Refusal(_overspent(unmet, inputs, terms)) from unmet
    except PinsApart as apart:
        message = _(
            "These sections are replaced together, as supply and return or as a whole street, "
            "and their pins differ: %(sections)s."
        )
        raise Refusal(message % {"sections": listed(inputs.codes[apart.sections])}) from apart


def _overspent(unmet: UnmetPins, inputs: Inputs, terms: Terms) -> str:
    message = _("The sections pinned to %(year)d cost %(cost)s, and its budget is %(budget)s: %(sections)s.")
    sentences = [
        message
        % {
            "year": terms.years[each.year],
            "cost": number(np.ceil(each.cost)),
            "budget": number(np.floor(each.budget)),
            "sections": listed(inputs.codes[each.sections]),
        }
        for each in unmet.overspends
    ]
    return " ".join([*sentences, _("Move or remove a pin, or raise the budget.")])
