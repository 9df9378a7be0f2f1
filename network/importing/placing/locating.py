"""Giving each row of a log its section, its position along it and its distance from it."""

from collections import defaultdict
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from network.importing.kinds import ImportPlan
from network.importing.options import WITHIN
from network.importing.placing.choosing import Choice, Match, Pipe, choose, matches, search_radius
from network.importing.problems import FileRefused, about_rows, by_means_of
from network.importing.rows import Rows
from network.importing.spelling import folded
from network.pipes.models import Damage, Section
from network.pipes.nearest import SectionIndex

_DOUBTS_SPELLED_OUT = 10
# Only so many of the points out of reach are told how far the nearest section is, and only up to here.
_MISSES_MEASURED, _FARTHEST_MEASURED = 200, 1000.0
_STORED = ("section", "position", "distance", "doubtful")


class Locator:
    """`unplaced` gives the cause for each row, by its index, that is left without a section."""

    def __init__(self, plan: ImportPlan, rows: Rows) -> None:
        self.plan, self.rows = plan, rows
        self.within = plan.options.within or WITHIN
        self.unplaced: dict[int, str] = {}
        self.heading = next((rows.headings[name] for name in ("geometry", "x") if name in rows.headings), "")
        names = ("pk", "geometry", "length", "code", "commissioned", "commissioned_assumed", "retired")
        drawn = Section.objects.filter(network=plan.network, geometry__isnull=False).order_by("pk")
        found = [row for row in drawn.values_list(*names, *Pipe._fields) if row[1]]
        self.index = SectionIndex(*([row[at] for row in found] for at in range(3)))
        self.codes = [row[3] for row in found]
        # An assumed year is no evidence that the pipe was not there before.
        self.lives = [(0 if row[5] else row[4], row[6] or 9999) for row in found]
        self.fold = cache(folded)
        self.pipes = [Pipe(row[7], self.fold(row[8]), row[9]) for row in found]
        self.points = list(zip(rows.values["longitude"], rows.values["latitude"], strict=True))
        for name in _STORED:
            rows.values[name] = rows.column(name)
        self.written_position = [position is not None for position in rows.values["position"]]

    def run(self) -> None:
        sections = self.rows.values["section"]
        has_point = [point[0] is not None for point in self.points]
        named = [at for at, code in enumerate(sections) if code and has_point[at]]
        wanted = self._without_stored([at for at, code in enumerate(sections) if not code])
        if wanted and not self.codes and "section" not in self.rows.headings and not self.plan.options.queue:
            raise FileRefused(
                _(
                    "The log gives places and no sections, but no section of this network is on the map. "
                    "Import the sections' geometry first, or name the column that holds their codes."
                )
            )
        for at in wanted:
            if not has_point[at]:
                self.unplaced[at] = _("there is no section, and no point to place it by (empty, or at 0, 0)")
        self._place([at for at in wanted if has_point[at]])
        self._measure(named)
        # What a planner or a crew has entered outranks what a point suggests.
        guessed = (
            number
            for number, written in zip(self.rows.numbers, self.written_position, strict=True)
            if not written
        )
        self.rows.fallbacks["position"].update(guessed)
        for name in ("longitude", "latitude", "distance", "doubtful"):
            self.rows.fallbacks[name].update(
                n for n, has in zip(self.rows.numbers, has_point, strict=True) if not has
            )

    def _without_stored(self, wanted: list[int]) -> list[int]:
        """A damage that is stored stays where it is: a planner may have moved it there."""
        by_code, by_sighting = {}, defaultdict(list)
        damages = Damage.objects.filter(network=self.plan.network).order_by("pk")
        stored = damages.values_list("code", "date", "longitude", "latitude", "section__code", *_STORED[1:])
        for code, day, east, north, *place in stored.iterator(10_000) if wanted else ():
            by_code[code] = (day, (east, north), place)
            if east is not None:
                by_sighting[day, (east, north)].append((code, place))
        codes, days, left = self.rows.column("code"), self.rows.values["date"], []
        for at in wanted:
            same = by_code.get(codes[at]) if codes[at] else None
            twins = by_sighting.get((days[at], self.points[at]), [])
            twin = next((one for one in twins if not (one[0] and codes[at])), None)
            if same and (
                same[1] == self.points[at] or (same[0] == days[at] and None in (*same[1], *self.points[at]))
            ):
                self._set(at, *same[2])
            elif twin:
                twins.remove(twin)
                self._set(at, *twin[1])
            else:
                left.append(at)
        return left

    def _set(self, at: int, *place: Any) -> None:
        for name, value in zip(_STORED, place, strict=True):
            if name != "position" or not self.written_position[at]:
                self.rows.values[name][at] = value

    def _in_service(self, at: int, near: list[Match]) -> list[Match]:
        year, lives = self.rows.values["date"][at].year, self.lives
        return [match for match in near if lives[match.row][0] <= year <= lives[match.row][1]]

    def _place(self, wanted: list[int]) -> None:
        diameters, materials, pipes = map(self.rows.column, Pipe._fields)
        missed, doubts = set(wanted), []
        for point, near in matches(
            self.index, [self.points[at] for at in wanted], search_radius(self.within)
        ):
            at = wanted[point]
            said = Pipe(diameters[at], self.fold(materials[at] or ""), pipes[at] or "")
            if choice := choose(self._in_service(at, near), self.pipes, said, self.within):
                row, distance, position = choice.match
                self._set(at, self.codes[row], position, round(distance, 1), bool(choice.rival))
                self.written_position[at] = True
                missed.remove(at)
                if choice.rival:
                    doubts.append((self.rows.numbers[at], choice))
        self.plan.placed, self.plan.doubtful = len(wanted) - len(missed), len(doubts)
        self._report_doubts(doubts)
        self._explain(sorted(missed))

    def _report_doubts(self, doubts: list[tuple[int, Choice]]) -> None:
        remark = _("doubtful: placed on %(code)s at %(distance).1f m, but %(rival)s is at %(other).1f m")
        for number, (match, rival) in doubts[:_DOUBTS_SPELLED_OUT]:
            assert rival
            facts = {"code": self.codes[match.row], "distance": match.distance}
            facts |= {"rival": self.codes[rival.row], "other": rival.distance}
            self.plan.warnings.append(about_rows([number], "", remark % facts))
        if rest := [number for number, _choice in doubts[_DOUBTS_SPELLED_OUT:]]:
            self.plan.warnings.append(
                about_rows(rest, "", _("doubtful too: another section fits nearly as well"))
            )

    def _explain(self, missed: list[int]) -> None:
        facts: dict[str, object] = {"within": self.within, "means": by_means_of("--within")}
        self.unplaced |= dict.fromkeys(
            missed, _("not placed: no section in service is within %(within)g m") % facts
        )
        cause = _(
            "not placed: the nearest section in service, %(code)s, is %(distance).0f m away, and the limit "
            "is %(within)g m; change it with %(means)s"
        )
        points = [self.points[at] for at in missed[:_MISSES_MEASURED]]
        for point, near in matches(self.index, points, _FARTHEST_MEASURED):
            for match in self._in_service(missed[point], near)[:1]:
                self.unplaced[missed[point]] = cause % {
                    **facts,
                    "code": self.codes[match.row],
                    "distance": match.distance,
                }

    def _measure(self, named: list[int]) -> None:
        """A code outranks a point, which then only gives the position."""
        sections, drawn = self.rows.values["section"], set(self.codes)
        self.rows.fallbacks["doubtful"].update(self.rows.numbers[at] for at in named)
        named = [at for at in named if sections[at] in drawn]
        astray = set(named)
        for point, near in matches(self.index, [self.points[at] for at in named], self.within):
            at = named[point]
            for match in (match for match in near if self.codes[match.row] == sections[at]):
                self._set(at, sections[at], match.position, round(match.distance, 1), False)
                astray.remove(at)
        if astray:
            remark = _("the point is over %g m from the section that the row names; the section was taken")
            numbers = [self.rows.numbers[at] for at in sorted(astray)]
            self.plan.warnings.append(about_rows(numbers, self.heading, remark % self.within))
