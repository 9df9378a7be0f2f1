"""What a column of lengths really measures, by its heading, its coordinate system and its lines."""

import math
import re
from collections.abc import Callable
from statistics import median
from typing import Any

from django.utils.translation import gettext as _

from network.importing.options import ReadOptions
from network.importing.problems import Problem, about_rows, by_means_of
from network.importing.rows import Rows
from network.importing.spelling import plain
from network.importing.units import UNITS, cut_units, heading_unit, split_unit
from network.importing.values.geometry import EQUATOR_RADIUS, length_on_ground, steps_of
from network.importing.values.numbers import Number
from network.importing.values.projections import projection

LENGTH = Number("m", typical=(1, 20_000), positive=True)

_BY_A_GIS = re.compile(r"shape|st_?length|geom")
_SINGLE_PIPE = re.compile(r"однотр|1[-х ]*тр|одн[оу] ?нит|single[- _]?pipe|one[- _]pipe|both pipes")
_ROUTE = re.compile(r"двух ?тр|2[-х ]*тр|трасс|route|trench")
_FOOT, _US_FOOT = UNITS["ft"].size, 1200 / 3937
_COMPARED = 2000
_LONGEST_IN_DEGREES = 0.3

Line = dict[str, Any]


def settle_lengths(rows: Rows, crs: str, is_heat: bool, options: ReadOptions) -> None:
    """Turn the lengths into metres of route, and measure on their lines those that are missing."""
    if "length" not in rows.headings:
        return
    lengths, lines, heading = rows.values["length"], rows.column("geometry"), rows.headings["length"]
    if "length" not in options.units:
        _Column(rows, crs, is_heat).settle()
    measured = []
    for index, number in enumerate(rows.numbers):
        if not lengths[index] and lines[index] and (drawn := round(length_on_ground(lines[index]), 2)):
            lengths[index] = drawn
            measured.append(number)
        elif not lengths[index]:
            cause = _("a value is required") if lengths[index] is None else _("“0” must be above zero")
            rows.problems.append(Problem(number, heading, cause))
    if measured:
        rows.fallbacks["length"].update(measured)
        rows.warnings.append(about_rows(measured, heading, _("0 or empty, so measured on the line")))


class _Column:
    def __init__(self, rows: Rows, crs: str, is_heat: bool) -> None:
        self.rows, self.is_heat = rows, is_heat
        self.heading, self.lengths, self.lines = (
            rows.headings["length"],
            rows.values["length"],
            rows.column("geometry"),
        )
        pairs = [
            (length, line) for length, line in zip(self.lengths, self.lines, strict=True) if length and line
        ]
        self.pairs = pairs[:: len(pairs) // _COMPARED + 1]
        self.unit = next(iter(cut_units(self.heading)), heading_unit(self.heading, "m"))
        self.names_unit = self.unit.name != "m" or split_unit(self.heading)[1] is not None
        self.by_a_gis = bool(_BY_A_GIS.search(plain(self.heading)))
        system = projection(crs) if crs else None
        self.system_metres = (system and system.metres) or 1

    def settle(self) -> None:
        written = [length for length in self.lengths if length]
        if not written:
            return
        typical, heading = median(written), plain(self.heading)
        if self.is_heat and _SINGLE_PIPE.search(heading) and not self._agrees(length_on_ground, 0.2):
            self._halve()
        elif self._agrees(length_on_ground, 0.007):
            return
        elif not self.names_unit and typical < _LONGEST_IN_DEGREES and self._agrees(_in_degrees, 0.05):
            self._measure(
                _in_degrees, _("The column “%s” is in degrees, so the lengths were measured on the lines.")
            )
        elif (self.by_a_gis or not self.names_unit) and self._agrees(_in_web_mercator, 0.005):
            message = _(
                "The column “%s” is in Web Mercator metres, which are longer than those on the ground, "
                "so the lengths were measured on the lines."
            )
            self._measure(_in_web_mercator, message)
        elif not self.names_unit and self._is_in_feet():
            self._from_feet()
        elif (
            self.is_heat
            and not _ROUTE.search(heading)
            and len(self.pairs) > 2
            and self._agrees(_doubled, 0.05)
        ):
            self._halve()
        elif "geometry" in self.rows.headings:  # or it was asked already, on reading
            LENGTH.check_unit("length", self.heading, typical / self.unit.size, self.unit)

    def _agrees(self, measure: Callable[[Line], float], tolerance: float) -> bool:
        """Whether two lengths in three are what their lines give by that measure."""
        close = sum(abs(length - measure(line)) <= tolerance * length for length, line in self.pairs)
        return bool(self.pairs) and 3 * close >= 2 * len(self.pairs)

    def _is_in_feet(self) -> bool:
        if self.pairs:
            return self._agrees(lambda line: length_on_ground(line) / _FOOT, 0.15)
        return self.by_a_gis and math.isclose(self.system_metres, _FOOT, rel_tol=1e-4)

    def _from_feet(self) -> None:
        is_stated = math.isclose(self.system_metres, _FOOT, rel_tol=1e-4)
        foot = self.system_metres if is_stated else _FOOT
        self.lengths[:] = [
            length and float(f"{length * foot:.5g}" if length < 3 else f"{length * foot:.3f}")
            for length in self.lengths
        ]
        if not is_stated:
            message = _("The column “%(column)s” is 3.28 times its lines, so it was read in feet.")
        elif math.isclose(foot, _US_FOOT, rel_tol=1e-7):
            message = _("The column “%(column)s” was read in US feet, the unit of the coordinate system.")
        else:
            message = _("The column “%(column)s” was read in feet, the unit of the coordinate system.")
        self._warn(message)

    def _halve(self) -> None:
        # A row for the supply or the return pipe alone has the length of its route.
        pairs = zip(self.lengths, self.rows.column("pipe"), strict=True)
        halved = [length / 2 if length and not pipe else length for length, pipe in pairs]
        if halved != self.lengths:
            self.lengths[:] = halved
            self._warn(_("The column “%(column)s” counts both pipes of a route, so its lengths were halved."))

    def _warn(self, message: str) -> None:
        remedy = _("If it is in metres as written, say so with %s.") % by_means_of("--unit length=m")
        self.rows.warnings.append(f"{message % {'column': self.heading}} {remedy}")

    def _measure(self, measure: Callable[[Line], float], message: str) -> None:
        """A row with no line is scaled as the others are."""
        scale = median(
            length_on_ground(line) / measure(line) for _length, line in self.pairs if measure(line)
        )
        for index, (length, line) in enumerate(zip(self.lengths, self.lines, strict=True)):
            ground = length_on_ground(line) if line else (length or 0) * scale
            if length and not math.isclose(length, ground, rel_tol=0.007):
                self.lengths[index] = round(ground, 2) or round(ground, 4)
        self.rows.warnings.append(message % self.heading)


def _in_degrees(line: Line) -> float:
    return math.degrees(sum(math.hypot(east, north) for east, north, _latitude in steps_of(line)))


def _in_web_mercator(line: Line) -> float:
    steps = steps_of(line)
    return EQUATOR_RADIUS * sum(
        math.hypot(east, north / math.cos(latitude)) for east, north, latitude in steps
    )


def _doubled(line: Line) -> float:
    return 2 * length_on_ground(line)
