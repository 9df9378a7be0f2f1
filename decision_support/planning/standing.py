"""Where each section stands after its replacements, diagnostics and recorded decisions."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Max

from decision_support.planning.models import Decision, Verdict
from network.pipes.models import Diagnostic, Network, Replacement


@dataclass(frozen=True)
class Standing:
    """Each is keyed by section id."""

    replaced_on: dict[int, date]  # the last replacement
    extended_until: dict[int, int]  # the year in which the longest extension runs out
    to_replace: set[int]  # the last decision says so


def standing_of(network: Network) -> Standing:
    """A replacement voids all that was said of the old pipe. A decision to replace voids extensions."""
    replacements = Replacement.objects.filter(network=network).order_by().values_list("section")
    replaced_on = dict(replacements.annotate(Max("date")))
    surveys = Diagnostic.objects.filter(network=network, extension__gt=0).order_by()
    decisions = Decision.objects.filter(section__network=network).order_by("pk")
    # The sort is stable: on one day, a decision follows the diagnostic that it rests on.
    events = sorted(
        [
            *((*row, "") for row in surveys.values_list("date", "section", "extension")),
            *decisions.values_list("date", "section", "extension", "verdict"),
        ],
        key=lambda event: event[0],
    )
    standing = Standing(replaced_on, {}, set())
    for day, section, extension, verdict in events:
        if day <= replaced_on.get(section, date.min):
            continue
        if extension is None:
            standing.extended_until.pop(section, None)
            standing.to_replace.add(section)
            continue
        standing.extended_until[section] = max(day.year + extension, standing.extended_until.get(section, 0))
        if verdict == Verdict.EXTEND:
            standing.to_replace.discard(section)
    return standing
