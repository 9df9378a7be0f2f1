"""Telling a file's format from its content, since extensions often lie."""

import io
import re
import zlib
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.utils.translation import gettext as _

from network.importing.files import sheets
from network.importing.files.delimited import delimited_sheet
from network.importing.files.encodings import decode
from network.importing.files.features import geojson_sheet, shapefile_sheets
from network.importing.files.sheets import MEGABYTE, Sheet
from network.importing.files.workbooks import workbook_sheets
from network.importing.options import ReadOptions
from network.importing.problems import FileRefused

Source = Path | str | bytes
ZIP_ERRORS = (BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError)
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_BINARY = re.compile(rb"%PDF|\x89PNG|\xff\xd8\xff|\x1f\x8b|Rar!|7z\xbc|\x00\x00'\n|SQLite format")


def open_sheets(source: Source, options: ReadOptions) -> list[Sheet]:
    content = _content(source)
    if content.startswith(b"PK\x03\x04"):
        try:
            return _zipped_sheets(content, options)
        except ZIP_ERRORS:
            raise FileRefused(_("The file is damaged, incomplete or has a password.")) from None
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return workbook_sheets(content, None)
    if _BINARY.match(content) or len(re.findall(rb"[\x01-\x03\x05-\x08]", content[:2000])) > 10:
        raise _unknown_format()
    text, notes = decode(content, options.encoding)
    start = text[:1000].lstrip()
    if re.match(r'\{\s*"', start):
        return [geojson_sheet(text)]
    if re.match(r"<(\?xml|!doctype|html|table|meta|head)", start, re.IGNORECASE):
        raise FileRefused(_("This is a web page or XML, not a table. Open it in Excel and save it as xlsx."))
    return [delimited_sheet(text, notes)]


def check_size(size: int) -> None:
    if size > sheets.MAX_FILE_BYTES:
        message = _(
            "The file is over the limit of %s MB. Split it, or remove the columns that are not needed."
        )
        raise FileRefused(message % (sheets.MAX_FILE_BYTES // MEGABYTE))
    if not size:
        raise FileRefused(_("The file is empty."))


def _content(source: Source) -> bytes:
    if not isinstance(source, bytes):
        try:
            with open(source, "rb") as stream:
                source = stream.read(sheets.MAX_FILE_BYTES + 1)
        except OSError as error:
            message = _("Cannot open %(path)s: %(cause)s.")
            raise FileRefused(message % {"path": source, "cause": error.strerror}) from None
    check_size(len(source))
    return source


def _zipped_sheets(content: bytes, options: ReadOptions) -> list[Sheet]:
    archive = ZipFile(io.BytesIO(content))
    unpacked = sum(member.file_size for member in archive.infolist())
    by_ratio = max(sheets.ALWAYS_UNPACKED_BYTES, sheets.MAX_UNPACKING_RATIO * len(content))
    limit = min(sheets.MAX_UNPACKED_BYTES, by_ratio)
    if unpacked > limit:
        message = _("The file unpacks to %(size)s MB, over the limit of %(limit)s MB for a file of its size.")
        raise FileRefused(message % {"size": unpacked // MEGABYTE, "limit": limit // MEGABYTE})
    # The sizes above are only declared. Reading each part through fails on one that outgrows its own.
    if archive.testzip() is not None:
        raise BadZipFile
    names = archive.namelist()
    if _WORKBOOK_PARTS.intersection(names):
        return workbook_sheets(content, archive)
    if found := shapefile_sheets(archive, options):
        return found
    raise _unknown_format()


def _unknown_format() -> FileRefused:
    return FileRefused(
        _("This format is not supported. Use CSV, xlsx, xls, ods, GeoJSON, or a shapefile in a zip archive.")
    )
