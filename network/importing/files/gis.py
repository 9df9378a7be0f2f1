"""Shapefiles, DBF, MapInfo and GeoPackage: what each needs before GDAL may read it."""

import re
import sqlite3
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from django.utils.translation import gettext as _

from network.importing.files.encodings import decode, table_encoding
from network.importing.files.layers import read_layers, unreadable
from network.importing.files.sheets import Sheet, check_rows, not_a_table
from network.importing.options import ReadOptions
from network.importing.problems import FileRefused

Parts = Mapping[str, bytes]

# The extension of a format's main file, and those of the files that lie beside it under the same name.
FAMILIES = {
    ".shp": (".dbf", ".shx", ".prj", ".cpg"),
    ".mif": (".mid",),
    ".tab": (".dat", ".map", ".id", ".dbf"),
    ".dbf": (".cpg",),
}
_DBF_VERSIONS = b"\x03\x04\x05\x30\x31\x32\x43\x63\x83\x8b\xcb\xf5"
# By the header's language byte. 0x57, "the system's page", says nothing.
_DBF_PAGES = {0x01: "437", 0x02: "850", 0x03: "1252", 0x26: "866", 0x65: "866", 0xC8: "1250", 0xC9: "1251"}
_MAPINFO_PAGES = {
    "windowscyrillic": "1251",
    "windowslatin1": "1252",
    "windowslatin2": "1250",
    "utf-8": "UTF-8",
}
_CHARSET = re.compile(rb'(charset\s+)"?([\w-]*)"?', re.IGNORECASE)
_POINTS_ELSEWHERE = re.compile(
    rb"^\s*(?:file\s+\"|open\s+table|create\s+view)|\\isseamless\"\s*=\s*\"true", re.IGNORECASE | re.MULTILINE
)


def main_extension(content: bytes) -> str:
    """Which of `FAMILIES` the content is the main file of, if any."""
    if content.startswith(b"\x00\x00'\n"):
        return ".shp"
    if content[:20].lower().lstrip().startswith(b"!table"):
        return ".tab"
    if re.match(
        rb"(?:\xef\xbb\xbf)?\s*version\s+\d+\s.*?^\s*columns\s+\d", content[:4000], re.I | re.S | re.M
    ):
        return ".mif"
    is_table = len(content) > 64 and content[0] in _DBF_VERSIONS and content[2] <= 12 and content[3] <= 31
    return ".dbf" if is_table and content[43] in b"CNFDLMIBT" and content[42] == 0 else ""


def family_sheets(name: str, main: str, parts: Parts, options: ReadOptions) -> list[Sheet]:
    if main in (".mif", ".tab"):
        return _mapinfo(name, main, parts, options)
    table = _required(name, parts, ".dbf")
    count, start, width = (int.from_bytes(table[a:b], "little") for a, b in ((4, 8), (8, 10), (10, 12)))
    check_rows(count)
    # GDAL gives what a cut-off file lacks as empty values.
    shapes = parts.get(".shp", b"")
    if len(table) < start + count * width or len(shapes) < 2 * int.from_bytes(shapes[24:28], "big"):
        raise unreadable(name, _("it is cut off"))
    headings = [table[at : at + 11].partition(b"\0")[0] for at in range(32, start - 32, 32)]
    declared = parts.get(".cpg", b"").decode("ascii", "ignore").strip()
    encoding, notes = table_encoding(
        b" ".join([*headings, table[start:]]),
        options.encoding,
        declared or _DBF_PAGES.get(table[29] if len(table) > 29 else 0, ""),
        f"{name}.cpg" if declared else f"{name}.dbf",
    )
    own = {extension: parts[extension] for extension in (".shp", ".shx", ".dbf") if extension in parts}
    crs = decode(parts[".prj"], "utf-8" if parts[".prj"].isascii() else "")[0] if ".prj" in parts else ""
    (sheet,) = read_layers(name, own, main, encoding=encoding, crs=crs.strip(), notes=notes)
    if main == ".shp" and parts.get(".shx") and (drawn := (len(parts[".shx"]) - 100) // 8) != count:
        cause = _("it has %(shapes)s shapes and %(rows)s rows of attributes")
        raise unreadable(name, cause % {"shapes": drawn, "rows": count})
    return [sheet]


def _required(name: str, parts: Parts, extension: str) -> bytes:
    if not parts.get(extension):
        message = _(
            "%s is missing, and it holds the attributes. Give all the layer's files, or a zip of them."
        )
        raise FileRefused(message % f"{name}{extension}")
    return parts[extension]


def _mapinfo(name: str, main: str, parts: Parts, options: ReadOptions) -> list[Sheet]:
    head = parts[main].removeprefix(b"\xef\xbb\xbf").lstrip()
    if main == ".tab" and _POINTS_ELSEWHERE.search(head):
        raise unreadable(name, _("it only points to other files; export it from MapInfo as MIF"))
    attributes = _required(name, parts, ".mid" if main == ".mif" else ".dbf" if ".dbf" in parts else ".dat")
    if main == ".mif":
        check_rows(attributes.count(b"\n") - 1)
    else:  # among binary numbers, the text is what has letters in a row
        attributes = b" ".join(re.findall(rb"[ -~\x80-\xff]{5,}", attributes))
    charset = _CHARSET.findall(head[:4000])
    declared = _MAPINFO_PAGES.get(charset[-1][1].decode().lower(), "") if charset else ""
    encoding, notes = table_encoding(head[:20_000] + attributes, options.encoding, declared, f"{name}{main}")
    neutral = _CHARSET.sub(rb'\1"Neutral"', head[:4000]) + head[4000:]
    return read_layers(name, {**parts, main: neutral}, main, encoding=encoding, notes=notes)


def geopackage_sheets(content: bytes) -> list[Sheet]:
    views: list[str] = []

    def keep_plain_tables(path: Path) -> None:
        """A view can run for ever, and a virtual table can open any path."""
        try:
            with closing(sqlite3.connect(path, isolation_level=None)) as database:
                database.execute("PRAGMA trusted_schema = OFF")
                schema = database.execute("SELECT type, name, rootpage, sql FROM sqlite_master").fetchall()
                plain = {name for kind, name, page, _sql in schema if kind == "table" and page}
                if "gpkg_contents" not in plain:
                    raise unreadable("", _("it is a database, but not a GeoPackage"))
                if any(_is_computed(database, name) for name in plain):
                    raise unreadable("", _("it has computed columns; export the layer again"))
                views.extend(name for kind, name, _page, _sql in schema if kind == "view")
                database.execute("PRAGMA writable_schema = ON")
                database.execute("DELETE FROM sqlite_master WHERE coalesce(rootpage, 0) = 0")
                database.execute("PRAGMA writable_schema = RESET")
                listing = "table_name NOT IN (SELECT name FROM sqlite_master)"
                database.execute(f"DELETE FROM gpkg_contents WHERE {listing}")
                if "gpkg_extensions" in plain:
                    database.execute("DELETE FROM gpkg_extensions WHERE extension_name = 'gpkg_rtree_index'")
        except (sqlite3.Error, UnicodeError) as error:
            raise unreadable("", str(error)) from None

    sheets = read_layers("", {".gpkg": content}, ".gpkg", own_names=True, prepare=keep_plain_tables)
    # A layer with no system of its own is given one of these two.
    sheets = [replace(sheet, crs="") if "Undefined " in sheet.crs[:40] else sheet for sheet in sheets]
    return [*sheets, *map(not_a_table, views)]


def _is_computed(database: sqlite3.Connection, table: str) -> bool:
    return bool(database.execute("SELECT 1 FROM pragma_table_xinfo(?) WHERE hidden = 2", [table]).fetchone())
