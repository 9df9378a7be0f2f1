"""Telling a file's format from its content, since extensions often lie."""

import io
import os
import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from lzma import LZMAError
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile, ZipFile, ZipInfo

from django.utils.translation import gettext as _

from network.importing.files import sheets
from network.importing.files.delimited import delimited_sheet
from network.importing.files.encodings import decode
from network.importing.files.epanet import epanet_sheets, is_epanet
from network.importing.files.features import json_sheet
from network.importing.files.gis import FAMILIES, family_sheets, geopackage_sheets, main_extension
from network.importing.files.kml import is_kml, kml_sheets
from network.importing.files.sheets import MEGABYTE, NumberedRow, Sheet, check_sheets, not_a_table
from network.importing.files.workbooks import workbook_sheets
from network.importing.options import ReadOptions
from network.importing.problems import FileRefused

Source = Path | str | bytes
ZIP_ERRORS = (BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, UnicodeError, LZMAError)
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_BINARY = re.compile(rb"%PDF|\x89PNG|\xff\xd8\xff|\x1f\x8b|Rar!|7z\xbc")
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".json", ".geojson", ".gpkg", ".kml", ".inp")
# What a GIS keeps beside a layer, with nothing in it to import.
_INDEXES = (".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".qml", ".ind", ".shp.xml", ".ds_store")


def open_sheets(source: Source, options: ReadOptions) -> list[Sheet]:
    content = _content(source)
    if not isinstance(source, bytes) and (main := main_extension(content)):
        return family_sheets(Path(source).stem, main, {**_beside(Path(source), main), main: content}, options)
    return _sheets(content, options)


def _sheets(content: bytes, options: ReadOptions, room: int | None = None) -> list[Sheet]:
    """`room` is what a file inside an archive may itself unpack to."""
    if content.startswith(b"PK\x03\x04"):
        try:
            return _zipped_sheets(content, options, room)
        except ZIP_ERRORS:
            raise FileRefused(_("The file is damaged, incomplete or has a password.")) from None
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return workbook_sheets(content, None)
    if content.startswith(b"SQLite format"):
        return geopackage_sheets(content)
    if main := main_extension(content):
        return family_sheets("", main, {main: content}, options)
    if is_kml(content):
        return kml_sheets(content, options)
    if _BINARY.match(content) or len(re.findall(rb"[\x01-\x03\x05-\x08]", content[:2000])) > 10:
        raise _unknown_format()
    text, notes = decode(content, options.encoding)
    start = text[:1000].lstrip()
    if re.match(r'\{\s*"', start):
        return [json_sheet(text)]
    if re.match(r"<(\?xml|!doctype|html|table|meta|head|ogr)", start, re.IGNORECASE):
        raise FileRefused(_("This is a web page or XML, not a table. Open it in Excel and save it as xlsx."))
    if is_epanet(text):
        return epanet_sheets(text, notes, options)
    return [delimited_sheet(text, notes, options.separator)]


def check_size(size: int, limit: int | None = None) -> None:
    if size > (limit := limit or sheets.MAX_FILE_BYTES):
        message = _(
            "The file is over the limit of %s MB. Split it, or remove the columns that are not needed."
        )
        raise FileRefused(message % (limit // MEGABYTE))
    if not size:
        raise FileRefused(_("The file is empty."))


def _content(source: Source) -> bytes:
    if isinstance(source, bytes):
        check_size(len(source))
        return source
    limit = sheets.MAX_LOCAL_FILE_BYTES
    try:
        with open(source, "rb") as stream:
            # A pipe has no size until it is read.
            size = os.fstat(stream.fileno()).st_size
            content = b"" if size > limit else stream.read(size or limit + 1)
    except OSError as error:
        message = _("Cannot open %(path)s: %(cause)s.")
        raise FileRefused(message % {"path": source, "cause": error.strerror}) from None
    check_size(size or len(content), limit)
    return content


def _beside(path: Path, main: str) -> dict[str, bytes]:
    """The layer's other files. Their names follow from the one that the user gave, never from its content."""
    return {
        extension: _content(other)
        for extension in FAMILIES[main]
        for other in (path.with_suffix(extension.upper()), path.with_suffix(extension))
        if other.is_file() and other.stat().st_size
    }


def _zipped_sheets(content: bytes, options: ReadOptions, room: int | None) -> list[Sheet]:
    archive = ZipFile(io.BytesIO(content))
    unpacked = sum(member.file_size for member in archive.infolist())
    by_ratio = max(sheets.ALWAYS_UNPACKED_BYTES, sheets.MAX_UNPACKING_RATIO * len(content))
    limit = min(sheets.MAX_UNPACKED_BYTES, by_ratio) if room is None else room
    if unpacked > limit:
        message = _("The file unpacks to %(size)s MB, over the limit of %(limit)s MB for a file of its size.")
        raise FileRefused(message % {"size": unpacked // MEGABYTE, "limit": limit // MEGABYTE})
    # The sizes above are only declared. Reading each part through fails on one that outgrows its own.
    if archive.testzip() is not None:
        raise BadZipFile
    if _WORKBOOK_PARTS.intersection(archive.namelist()):
        return workbook_sheets(content, archive)
    if room is not None:
        raise FileRefused(_("An archive inside an archive is not opened. Unpack it first."))
    members = {
        _member_name(member): partial(archive.read, member)
        for member in archive.infolist()
        if not (member.is_dir() or member.filename.startswith("__MACOSX"))
    }
    found = _distinctly_named(list(_member_sheets(members, options, limit - unpacked)))
    if not any(sheet.is_table for sheet in found):
        raise _unknown_format()
    check_sheets(sum(sheet.is_table for sheet in found))
    return found


def _member_name(member: ZipInfo) -> str:
    """Russian Windows writes names in DOS 866, and does not say so."""
    if member.flag_bits & 0x800 or member.filename.isascii():
        return member.filename
    written = member.filename.encode("cp437", "replace")
    try:
        return written.decode()
    except UnicodeDecodeError:
        return written.decode("cp866")


def _member_sheets(
    members: Mapping[str, Callable[[], bytes]], options: ReadOptions, room: int
) -> Iterator[Sheet]:
    left = {name.lower(): name for name in members if not name.lower().endswith(_INDEXES)}
    check_sheets(sum(name.endswith((*FAMILIES, *_TABLES)) for name in left) // 2)  # a .dbf has its .shp
    has_shapes = any(name.endswith(".shp") for name in left)
    for main, beside in FAMILIES.items():
        for key in [key for key in left if key.endswith(main)]:
            stem, name = key.removesuffix(main), PurePosixPath(left[key]).stem
            parts = {end: members[left.pop(stem + end)]() for end in (main, *beside) if stem + end in left}
            for sheet in _or_refusal(name, partial(family_sheets, name, main, parts, options)):
                yield replace(sheet, hidden=has_shapes and main != ".shp")
    tables = [name for key, name in left.items() if key.endswith(_TABLES)]
    for name in tables:
        stem = PurePosixPath(name).stem
        found = _or_refusal(stem, partial(_sheets, members[name](), options, room // len(tables)))
        for sheet in found:
            own = sheet.name if sheet.name and (len(tables) == 1 or sheet.holds) else stem
            # Beside a shapefile, a table is a copy of its attributes or a key to them.
            yield replace(
                sheet,
                name=f"{stem}/{sheet.name}" if own == stem and len(found) > 1 else own,
                hidden=sheet.hidden or has_shapes or name.lower().endswith("readme.txt"),
            )
    yield from (not_a_table(name) for key, name in left.items() if not key.endswith(_TABLES))


def _or_refusal(name: str, read: Callable[[], list[Sheet]]) -> list[Sheet]:
    """One file that cannot be read must not stop those beside it, so it is refused only on being read."""
    try:
        return read()
    except FileRefused as error:
        refusal = error

    def refuse() -> Iterator[NumberedRow]:
        raise refusal

    return [Sheet(name, refuse)]


def _distinctly_named(found: list[Sheet]) -> list[Sheet]:
    seen: Counter[str] = Counter()
    named = []
    for sheet in found:
        seen[sheet.name] += 1
        named.append(
            sheet if seen[sheet.name] == 1 else replace(sheet, name=f"{sheet.name} ({seen[sheet.name]})")
        )
    return named


def _unknown_format() -> FileRefused:
    return FileRefused(
        _(
            "This format is not supported. Use CSV, xlsx, xls, ods, DBF, a shapefile, GeoPackage, GeoJSON, "
            "Esri JSON, KML, MapInfo or EPANET, alone or in a zip archive."
        )
    )
