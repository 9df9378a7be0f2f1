"""Cutting a section into parts, each a section, with the records that lie on it."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import accumulate, count, pairwise
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.dispatch import Signal
from django.utils.translation import gettext as _

from network.common.figures import trimmed
from network.history.bulk import update_with_history
from network.history.changes import one_change_set
from network.history.record import EditConflict, Record
from network.pipes.geometry import stretch_of
from network.pipes.models import Damage, Diagnostic, Event, InsertRepair, Section
from network.pipes.placing import FAR, measure

R = TypeVar("R", bound=Record)

SHORTEST = 0.5  # metres
MOST_CUTS = 20

#: Sent inside the split's change set, with ``whole``, the section as it was, and its ``parts`` in order.
section_split = Signal()


@dataclass
class Part:
    start: float
    end: float
    code: str
    keeps_the_section: bool
    #: What lies on this part, with its position on the whole section.
    damages: list[tuple[Damage, float | None]] = field(default_factory=list)
    inserts: list[tuple[InsertRepair, float | None]] = field(default_factory=list)

    @property
    def length(self) -> float:
        return round(self.end - self.start, 6)

    @property
    def unplaced(self) -> int:
        return sum(position is None for _damage, position in self.damages)

    def own(self, position: float | None) -> float | None:
        """A position on the whole section, from this part's start."""
        return None if position is None else min(max(round(position - self.start, 6), 0.0), self.length)


def parts_of(section: Section, positions: Sequence[float]) -> list[Part]:
    """What a split would give. The longest part stays the section, and keeps all that has no position."""
    spans = list(pairwise([0.0, *_cuts(section, positions), section.length]))
    longest, codes = max(spans, key=lambda span: span[1] - span[0]), _free_codes(section)
    parts = [Part(*span, section.code if span == longest else next(codes), span == longest) for span in spans]

    def part_at(position: float | None) -> Part:
        return parts[spans.index(longest) if position is None else _place_of(parts, position)]

    inserts = list(section.insertrepairs.all())
    repairs = {insert.damage_id: insert for insert in inserts if insert.damage_id}
    for damage in section.damages.all():
        insert, position = repairs.get(damage.pk), damage.position
        if position is None and insert:
            position = insert.position
        if position is None and (fit := measure(section, damage.longitude, damage.latitude)):
            position = fit.position if fit.distance <= FAR else None
        part_at(position).damages.append((damage, position))
        if insert:
            part_at(position).inserts.append((insert, insert.position))
    for insert in inserts:
        if not insert.damage_id:
            part_at(insert.position).inserts.append((insert, insert.position))
    return parts


def _cuts(section: Section, positions: Sequence[float]) -> list[float]:
    """A position at either end cuts nothing, so that "from 0 to 40" can be given as it stands."""
    if not all(0 <= x <= section.length + SHORTEST for x in positions):
        message = _("A cut must lie on the section, which is %(length)s m long.")
        raise ValidationError(message % {"length": trimmed(section.length)})
    cuts = sorted({x for x in positions if SHORTEST <= x <= section.length - SHORTEST})
    if not 0 < len(cuts) <= MOST_CUTS:
        raise ValidationError(_("Give 1 to %(most)d cuts between the section's ends.") % {"most": MOST_CUTS})
    if any(b - a < SHORTEST for a, b in pairwise(cuts)):
        raise ValidationError(
            _("The cuts must be at least %(least)s m apart.") % {"least": trimmed(SHORTEST)}
        )
    return cuts


def _place_of(parts: Sequence[Part], position: float) -> int:
    return bisect_right([part.start for part in parts], position) - 1


def _free_codes(section: Section) -> Iterator[str]:
    stem = f"{section.code[:90]}/"
    similar = Section.objects.filter(network=section.network_id, code__startswith=stem)
    taken = set(similar.values_list("code", flat=True))
    return (code for number in count(1) if (code := f"{stem}{number}") not in taken)


@one_change_set()
def split(section: Section, positions: Sequence[float], version: int | None = None) -> list[Section]:
    """Split it, unless it has changed since ``version``. Returns the parts from its start to its end."""
    whole = Section.objects.select_for_update().filter(pk=section.pk).first()
    if whole is None or version not in (None, whole.version):
        raise EditConflict
    parts = parts_of(whole, positions)
    sections = [_section_of(whole, part) for part in parts]
    for part, new in zip(parts, sections, strict=True):
        new.save()
        _move(part.damages, part, new)
        _move(part.inserts, part, new)
    for event in [*whole.replacements.all(), *whole.treatments.all(), *whole.diagnostics.all()]:
        _share(event, parts, sections)
    section_split.send(Section, whole=whole, parts=sections)
    return sections


def _twin(record: R) -> R:
    twin = copy(record)
    twin.pk, twin.version, twin._state.adding = None, 1, True
    return twin


def _section_of(whole: Section, part: Part) -> Section:
    section = copy(whole) if part.keeps_the_section else _twin(whole)
    section.code, section.length = part.code, part.length
    if whole.geometry:
        section.geometry = stretch_of(whole.geometry, part.start / whole.length, part.end / whole.length)
    if whole.start_node or whole.end_node:
        section.start_node = _node_at(whole, part.start) if part.start else whole.start_node
        section.end_node = _node_at(whole, part.end) if part.end < whole.length else whole.end_node
    return section


def _node_at(whole: Section, position: float) -> str:
    """A name that no earlier cut of this section has."""
    name = f"{whole.code}@{position:.10g}"
    sections = Section.objects.filter(network=whole.network_id)
    used = set(sections.filter(end_node__startswith=name).values_list("end_node", flat=True))
    return next(x for x in (name + "'" * marks for marks in count()) if x not in used)


def _move(events: Sequence[tuple[Any, float | None]], part: Part, section: Section) -> None:
    moved = []
    for event, position in events:
        if (event.section_id, event.position) != (section.pk, part.own(position)):
            event.section_id, event.position = section.pk, part.own(position)
            moved.append(event)
    update_with_history(moved)


def _share(event: Event, parts: Sequence[Part], sections: Sequence[Section]) -> None:
    """What was done to the whole section was done to each part. Costs and counts keep their sums."""
    lengths = [part.length for part in parts]
    shares = [copy(event) if part.keeps_the_section else _twin(event) for part in parts]
    cents = divided(int((event.cost or 0) * 100), lengths)
    for share, section, amount in zip(shares, sections, cents, strict=True):
        share.section = section
        share.code = event.code if share.pk else ""  # an act number belongs to one record
        share.cost = None if event.cost is None else Decimal(amount) / 100
    if isinstance(event, Diagnostic):
        _share_findings(event, parts, shares)
    for share in shares:
        share.save()


def _share_findings(survey: Diagnostic, parts: Sequence[Part], shares: Sequence[Any]) -> None:
    lengths = [part.length for part in parts]
    for place, (part, share) in enumerate(zip(parts, shares, strict=True)):
        share.findings = [part.own(x) for x in survey.findings if _place_of(parts, x) == place]
        if survey.findings and not share.findings:
            share.wall_loss = None  # it was measured at a finding, on another part

    def spread(total: int, findings: list[int]) -> list[int]:
        """To the findings as far as they go, and the rest by length."""
        located = min(total, sum(findings))
        return [
            a + b for a, b in zip(divided(located, findings), divided(total - located, lengths), strict=True)
        ]

    found = [len(share.findings) for share in shares]
    confirmed = spread(survey.anomalies_confirmed or 0, found)
    left = [max(a - b, 0) for a, b in zip(found, confirmed, strict=True)]
    others = spread(max((survey.anomalies_reported or 0) - sum(confirmed), 0), left)
    for share, sure, unsure in zip(shares, confirmed, others, strict=True):
        share.anomalies_confirmed = None if survey.anomalies_confirmed is None else sure
        share.anomalies_reported = None if survey.anomalies_reported is None else sure + unsure


def divided(total: int, weights: Sequence[float]) -> list[int]:
    """Whole numbers in proportion to the weights, with the given sum."""
    running = list(accumulate(weights))
    marks = [round(total * (x / running[-1])) if total else 0 for x in running]
    return [b - a for a, b in pairwise([0, *marks])]
