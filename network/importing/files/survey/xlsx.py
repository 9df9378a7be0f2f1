"""The survey of an xlsx workbook, one sheet at a time."""

import posixpath
from collections import defaultdict
from functools import cache
from zipfile import ZipFile

from network.importing.files.markup import Attributes, local, walk
from network.importing.files.survey.base import Errors, Survey, check_extent
from network.importing.spelling import UNCOMPUTED


class XlsxSurvey(Survey):
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        tags: dict[str, list[Attributes]] = defaultdict(list)
        for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
            with archive.open(part) as stream:
                walk(stream, lambda tag, attributes: tags[tag].append(local(attributes)))
        self._from_1904 = any(tag.get("date1904") in ("1", "true") for tag in tags["workbookPr"])
        targets = {tag.get("Id"): tag.get("Target", "") for tag in tags["Relationship"]}
        names = {name.lower(): name for name in archive.namelist()}  # the main reader ignores case too
        self._parts: dict[str, str] = {}
        for tag in tags["sheet"]:
            target = targets.get(tag.get("id"), "")
            for part in (posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"), target):
                if part.lower() in names:
                    self._parts.setdefault(tag.get("name", ""), names[part.lower()])

    def check_sheet(self, name: str) -> Errors:
        cells = _Cells()
        if name in self._parts:
            with self._archive.open(self._parts[name]) as stream:
                walk(stream, cells.start, cells.text, cells.end)
        return cells.errors


class _Cells:
    """A row or a cell that gives no address follows the one before it."""

    def __init__(self) -> None:
        self.errors: Errors = defaultdict(dict)
        self.row = self.column = self.height = self.width = 0  # from 1
        self.kind: str | None = None
        self.value: str | None = None
        self.has_formula = self.in_value = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            if address := attributes.get("r"):
                letters = address.rstrip("0123456789")
                self.column, self.row = _column(letters), int(address[len(letters) :] or self.row)
            else:
                self.column += 1
            self.kind, self.value, self.has_formula = attributes.get("t"), None, False
        elif tag == "v" or tag == "is":
            self.value, self.in_value = "", True
        elif tag == "f":
            self.has_formula = True
        elif tag == "row":
            self.row, self.column = int(attributes.get("r") or self.row + 1), 0

    def text(self, text: str) -> None:
        if self.in_value:
            self.value = text

    def end(self, tag: str) -> None:
        self.in_value = self.in_value and tag != "v" and tag != "is"
        if tag != "c" or (self.value is None and not self.has_formula and self.kind != "e"):
            return
        if self.row > self.height or self.column > self.width:
            self.height, self.width = max(self.height, self.row), max(self.width, self.column)
            check_extent(self.height, self.width)
        if self.kind == "e":
            self.errors[self.row - 1][self.column - 1] = (self.value or "").strip()
        elif (
            self.has_formula
            and not self.value
            and not (self.value == "" and self.kind in ("str", "inlineStr"))
        ):
            self.errors[self.row - 1][self.column - 1] = UNCOMPUTED


@cache
def _column(letters: str) -> int:
    number = 0
    for letter in letters.upper().replace("$", "")[:4]:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number
