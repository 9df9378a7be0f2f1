"""An EPANET model, as three tables: its pipes, its nodes and its valves.

GDAL has no driver for it, and the libraries that read it bring a hydraulic solver with them.
"""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean

from django.utils.translation import gettext as _

from network.importing.files.layers import GEOMETRY
from network.importing.files.sheets import MAX_ROWS, NumberedRow, Sheet, check_rows
from network.importing.options import ReadOptions
from network.importing.problems import FileRefused
from network.importing.spelling import Cell

_HEADING = re.compile(r"^[ \t]*\[([A-Za-z]+)\]", re.MULTILINE)
_TOKEN = re.compile(r'"([^"]*)"|(\S+)')
# In litres a second.
_US_FLOWS = {"CFS": 28.316847, "GPM": 0.0630902, "MGD": 43.812636, "IMGD": 52.616782, "AFD": 14.27641}
_METRIC_FLOWS = {"LPS": 1, "LPM": 1 / 60, "MLD": 1000 / 86.4, "CMH": 1 / 3.6, "CMD": 1 / 86.4, "CMS": 1000}
_LINES_A_PIPE = 10  # with its node, their coordinates and its bends

Line = tuple[int, list[str]]


def is_epanet(text: str) -> bool:
    if not re.match(r"\s*[\[;]", text):
        return False
    return {"PIPES", "JUNCTIONS"} <= {name.upper() for name in _HEADING.findall(text)}


def epanet_sheets(text: str, notes: tuple[str, ...], options: ReadOptions) -> list[Sheet]:
    if text.count("\n") > MAX_ROWS:
        check_rows(text.count("\n") // _LINES_A_PIPE)
    model = _Model(text)
    if model.part("COORDINATES") and not options.crs:
        notes += (_("The model's coordinates were not used, since their coordinate system is not given."),)
    tables = {
        "sections": list(model.pipes(drawn=bool(options.crs))),
        "nodes": list(model.nodes()),
        "valves": list(model.valves()),
    }
    return [
        Sheet(kind, rows.__iter__, of_features=True, holds=kind, notes=notes if kind == "sections" else ())
        for kind, rows in tables.items()
    ]


class _Model:
    """Rows are numbered by the file's lines. Numbers are parsed here: their mark is always a point."""

    def __init__(self, text: str) -> None:
        self._parts: dict[str, list[Line]] = defaultdict(list)
        lines = self._parts[""]
        for number, line in enumerate(text.splitlines(), 1):
            if heading := _HEADING.match(line):
                if heading[1].upper() == "END":
                    break
                lines = self._parts[heading[1].upper()]
            elif tokens := [quoted or bare for quoted, bare in _TOKEN.findall(line.partition(";")[0])]:
                lines.append((number, tokens))
        self.settings = {tokens[0].upper(): tokens[1] for _number, tokens in self.part("OPTIONS", 2, False)}
        self.flow = self.settings.get("UNITS", "GPM").upper()
        if self.flow not in _US_FLOWS | _METRIC_FLOWS:
            raise FileRefused(_("The model's unit of flow, “%s”, is not known.") % self.flow)
        self.links = [line for name in ("PUMPS", "VALVES") for line in self.part(name, 3)]
        status = {tokens[0]: tokens[-1] for _number, tokens in self.part("PIPES", 3)}
        status |= {tokens[0]: tokens[1] for _number, tokens in self.part("STATUS", 2)}
        # A link that a control works is shut only at times.
        worked = {
            tokens[index + 1]
            for _number, tokens in (*self.part("CONTROLS"), *self.part("RULES"))
            for index, token in enumerate(tokens[:-1])
            if token.upper() in ("LINK", "PIPE", "VALVE", "PUMP")
        }
        pumps = {tokens[0] for _number, tokens in self.part("PUMPS")}  # a stopped pump can be started
        self.closed = {link for link, state in status.items() if state.upper() == "CLOSED"} - worked - pumps

    def part(self, name: str, least: int = 1, strict: bool = True) -> list[Line]:
        for number, tokens in self._parts[name] if strict else ():
            if len(tokens) < least:
                message = _("Line %(line)s has too few values for the part [%(part)s].")
                raise FileRefused(message % {"line": number, "part": name})
        return [line for line in self._parts[name] if len(line[1]) >= least]

    def pipes(self, drawn: bool) -> Iterator[NumberedRow]:
        units = ("ft", "in") if self.flow in _US_FLOWS else ("m", "mm")
        headings = ["code", "start_node", "end_node", f"length, {units[0]}", f"diameter, {units[1]}"]
        yield 0, [*headings, *[GEOMETRY] * drawn]
        places: dict[str, dict[str, list[list[float]]]] = defaultdict(lambda: defaultdict(list))
        for name in ("COORDINATES", "VERTICES") if drawn else ():
            for number, tokens in self.part(name, 3):
                places[name][tokens[0]].append([_number(token, number) for token in tokens[1:3]])
        for number, (code, start, end, *sizes) in self.part("PIPES", 5):
            cells: list[Cell] = [code, start, end, *(_number(size, number) for size in sizes[:2])]
            first, last = places["COORDINATES"][start][-1:], places["COORDINATES"][end][-1:]
            if drawn:
                line = {"type": "LineString", "coordinates": [*first, *places["VERTICES"][code], *last]}
                cells.append(json.dumps(line) if first and last else "")
            yield number, cells

    def nodes(self) -> Iterator[NumberedRow]:
        yield 0, ["code", "kind", "load, L/s", "joined_to"]
        loads, joined = self._loads(), self._joined()
        for number, (code, *_rest) in self.part("JUNCTIONS"):
            load = float(f"{loads[code]:.6g}")
            kind = (
                "consumer" if load > 0 else "source" if load < 0 else "junction"
            )  # a well draws less than 0
            yield number, [code, kind, load if load > 0 else "", joined.get(code, "")]
        for number, (code, *_rest) in (*self.part("RESERVOIRS"), *self.part("TANKS")):
            yield number, [code, "source", "", joined.get(code, "")]

    def _loads(self) -> dict[str, float]:
        """Each base demand times the mean of its pattern."""
        patterns: dict[str, list[float]] = defaultdict(list)
        for number, (name, *factors) in self.part("PATTERNS"):
            patterns[name] += [_number(factor, number) for factor in factors]
        means = {name: fmean(factors) for name, factors in patterns.items() if factors}
        listed = self.part("DEMANDS", 2)
        replaced = {tokens[0] for _line, tokens in listed}
        own = [
            (number, [tokens[0], *tokens[2:]])
            for number, tokens in self.part("JUNCTIONS", 3, strict=False)
            if tokens[0] not in replaced
        ]
        litres = (_US_FLOWS | _METRIC_FLOWS)[self.flow]
        for number, tokens in self.part("OPTIONS", 3, strict=False):
            if tokens[1].upper() == "MULTIPLIER":
                litres *= _number(tokens[2], number)
        loads: dict[str, float] = defaultdict(float)
        for number, (code, demand, *pattern) in (*own, *listed):
            mean = means.get(pattern[0] if pattern else self.settings.get("PATTERN", "1"), 1)
            loads[code] += _number(demand, number) * mean * litres
        return loads

    def _joined(self) -> dict[str, str]:
        """For the nodes that pumps and valves tie together, the one node that the others name."""
        neighbours = defaultdict(list)
        for _number, (code, start, end, *_rest) in self.links:
            if code not in self.closed:
                neighbours[start].append(end)
                neighbours[end].append(start)
        roots: dict[str, str] = {}
        for root in neighbours:
            reached = [root]
            while reached:
                if (node := reached.pop()) not in roots:
                    roots[node] = root
                    reached += neighbours[node]
        return {node: root for node, root in roots.items() if node != root}

    def valves(self) -> Iterator[NumberedRow]:
        yield 0, ["code", "section", "node", "status", "from_model"]
        pipes_at = defaultdict(list)
        for number, (code, start, end, *_rest) in self.part("PIPES", 3):
            pipes_at[start].append(code)
            pipes_at[end].append(code)
            if code in self.closed:
                yield number, [code, code, start, "closed", "yes"]
        for number, (code, start, end, *_rest) in self.part("VALVES", 3):
            # A valve is recorded at a section's end, so it needs a side with just one pipe.
            side = next((node for node in (start, end) if len(pipes_at[node]) == 1), None)
            if side and code not in self.closed and pipes_at[side][0] not in self.closed:
                yield number, [code, pipes_at.pop(side)[0], side, "open", "yes"]


def _number(token: str, line: int) -> float:
    try:
        if math.isfinite(number := float(token)):
            return number
    except ValueError:
        pass
    raise FileRefused(_("Line %(line)s: “%(value)s” is not a number.") % {"line": line, "value": token[:60]})
