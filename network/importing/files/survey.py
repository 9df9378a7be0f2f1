"""A look inside a zipped workbook, for what its reader does not tell or cannot survive.

The reader allocates the whole rectangle that a sheet's values span, so one stray cell in the far corner
would end the process. It also gives formula errors as empty cells, which would pass for "not known".
"""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from html import unescape
from zipfile import ZipFile

from django.utils.translation import gettext as _

from network.importing.files.sheets import MAX_CELLS, MEGABYTE
from network.importing.problems import FileRefused

_FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>(?!</)')
_ERROR = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^>]* t="e"[^>]*(?<!/)>.{0,2000}?<v>([^<]*)</v>')
_UNCOMPUTED = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,9})"(?![^>]*t="str")[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^>]*)>")
_ODS_REPEAT = re.compile(rb'-repeated="(\d{1,12})"')
UNCOMPUTED = "#FORMULA!"


class Survey:
    def __init__(self, archive: ZipFile | None) -> None:
        self._archive = archive
        self._parts: dict[str, str] = {}
        self.dates_from_1904 = False
        names = set(archive.namelist()) if archive else set()
        if archive and {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= names:
            book = archive.read("xl/workbook.xml").decode(errors="replace")
            links = archive.read("xl/_rels/workbook.xml.rels").decode(errors="replace")
            self.dates_from_1904 = bool(re.search(r"date1904=.(1|true)", book))
            targets = {tag.get("Id"): tag.get("Target", "") for tag in _tags(links, "Relationship")}
            for tag in _tags(book, "sheet"):
                part = posixpath.join("/xl", targets.get(tag.get("id"), "")).lstrip("/")
                if part in names:
                    self._parts[tag.get("name", "")] = part
        elif "content.xml" in names:
            self._check_open_document()

    def check_sheet(self, name: str) -> dict[int, dict[int, str]]:
        """Refuse a sheet that is too large, and give its error cells by row and column."""
        errors: dict[int, dict[int, str]] = defaultdict(dict)
        if name not in self._parts:
            return errors
        height = width = 0
        for chunk in self._chunks(self._parts[name], b"row>"):
            if filled := _FILLED.findall(chunk):
                height = max(height, int(filled[-1][1]))
                width = max(width, *(_column(letters) + 1 for letters in {cell[0] for cell in filled}))
                _check_extent(height, width)
            if b' t="e"' in chunk:
                for letters, row, error in _ERROR.findall(chunk):
                    errors[int(row) - 1][_column(letters)] = error.decode(errors="replace")
            if b"<f>" in chunk:
                for letters, row in _UNCOMPUTED.findall(chunk):
                    errors[int(row) - 1][_column(letters)] = UNCOMPUTED
        return errors

    def _check_open_document(self) -> None:
        rows = columns = width = 0
        for chunk in self._chunks("content.xml", b"table-row>"):
            for tag, attributes in _ODS_TAG.findall(chunk):
                repeat = _ODS_REPEAT.search(attributes)
                count = int(repeat[1]) if repeat else 1
                if tag == b"table":
                    rows = width = 0
                elif tag == b"table-row":
                    rows, columns = rows + count, 0
                else:
                    columns += count
                    if b"value-type" in attributes:
                        width = max(width, columns)
                        _check_extent(rows, width)

    def _chunks(self, part: str, row_end: bytes) -> Iterator[bytes]:
        """The part in pieces that end with a whole row."""
        assert self._archive is not None
        rest = b""
        with self._archive.open(part) as stream:
            while block := stream.read(4 * MEGABYTE):
                whole, end, rest = (rest + block).rpartition(row_end)
                yield whole + end
        yield rest


def _tags(xml: str, name: str) -> Iterator[dict[str, str]]:
    for tag in re.findall(rf'<(?:\w+:)?{name}\s((?:[^>"]|"[^"]*")*)>', xml):
        yield {key: unescape(value) for key, value in re.findall(r'(\w+)="([^"]*)"', tag)}


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1


def _check_extent(height: int, width: int) -> None:
    if height * width > MAX_CELLS:
        message = _(
            "A sheet has values as far as row %(row)s and column %(column)s, which is over the limit of "
            "%(limit)s million cells. Delete any stray cells, or split the sheet."
        )
        raise FileRefused(message % {"row": height, "column": width, "limit": MAX_CELLS // 10**6})
