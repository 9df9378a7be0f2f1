"""The survey of an xlsx workbook, one sheet at a time."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from zipfile import ZipFile

from network.importing.files.survey.base import Errors, Survey, attributes_of, check_extent, chunks
from network.importing.spelling import UNCOMPUTED

_FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>(?!</)')
_ERROR = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^>]* t="e"[^>]*(?<!/)>.{0,2000}?<v>([^<]*)</v>')
_UNCOMPUTED = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,9})"(?![^>]*t="str")[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


class XlsxSurvey(Survey):
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._parts: dict[str, str] = {}
        names = set(archive.namelist())
        book = archive.read("xl/workbook.xml").decode(errors="replace")
        links = archive.read("xl/_rels/workbook.xml.rels").decode(errors="replace")
        self._from_1904 = bool(re.search(r"date1904=.(1|true)", book))
        targets = {tag.get("Id"): tag.get("Target", "") for tag in _tags(links, "Relationship")}
        for tag in _tags(book, "sheet"):
            part = posixpath.join("/xl", targets.get(tag.get("id"), "")).lstrip("/")
            if part in names:
                self._parts[tag.get("name", "")] = part

    def check_sheet(self, name: str) -> Errors:
        errors: Errors = defaultdict(dict)
        if name not in self._parts:
            return errors
        height = width = 0
        for chunk in chunks(self._archive, self._parts[name], b"row>"):
            if filled := _FILLED.findall(chunk):
                height = max(height, int(filled[-1][1]))
                width = max(width, *(_column(letters) + 1 for letters in {cell[0] for cell in filled}))
                check_extent(height, width)
            if b' t="e"' in chunk:
                for letters, row, error in _ERROR.findall(chunk):
                    errors[int(row) - 1][_column(letters)] = error.decode(errors="replace")
            if b"<f>" in chunk:
                for letters, row in _UNCOMPUTED.findall(chunk):
                    errors[int(row) - 1][_column(letters)] = UNCOMPUTED
        return errors


def _tags(xml: str, name: str) -> Iterator[dict[str, str]]:
    return map(attributes_of, re.findall(rf'<(?:\w+:)?{name}\s((?:[^>"]|"[^"]*")*)>', xml))


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1
