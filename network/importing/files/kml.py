"""KML, in which each folder is a layer."""

import io
import re
from collections import Counter
from html.parser import HTMLParser

from network.importing.files.encodings import decode
from network.importing.files.layers import Columns, read_layers
from network.importing.files.markup import walk
from network.importing.files.sheets import MAX_COLUMNS, Sheet, check_cells, check_rows, check_sheets
from network.importing.options import ReadOptions

# GDAL gives every layer these columns, whether or not the file has them.
_DRAWING = ("altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon", "snippet")
_OPTIONAL = ("id", "Name", "description", "timestamp", "begin", "end")
_DECLARATION = re.compile(r"^\s*<\?xml[^>]*>")
_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
# Google Earth numbers its placemarks so, and anew in each export.
_GENERATED_ID = re.compile(r"ID_\d+|[0-9A-F]{20}|.*\.\d+")


def is_kml(content: bytes) -> bool:
    return bool(
        re.match(rb"[^<]{0,10}(?:<[?!].*?>\s*)*?<(?:\w+:)?kml\b", content[:2000].replace(b"\0", b""), re.S)
    )


def kml_sheets(content: bytes, options: ReadOptions) -> list[Sheet]:
    declared = match[1].decode() if (match := _ENCODING.match(content)) else ""
    text, notes = decode(content, options.encoding or ("" if declared.upper() == "UTF-8" else declared))
    content = _DECLARATION.sub("", text).strip().encode()
    tags: Counter[str] = Counter()

    def count(tag: str, _attributes: object) -> None:
        tags[tag] += 1
        if tag == "Placemark":
            check_rows(tags[tag])
        elif tag == "Folder":
            check_sheets(tags[tag])

    walk(io.BytesIO(content), count)
    return read_layers("", {".kml": content}, ".kml", notes=notes, own_names=True, tidy=_tidy)


def _tidy(columns: Columns) -> Columns:
    kept = {
        heading: cells
        for heading, cells in columns.items()
        if heading not in _DRAWING and (heading not in _OPTIONAL or any(cells))
    }
    if "id" in kept and all(_GENERATED_ID.fullmatch(str(cell)) for cell in kept["id"]):
        del kept["id"]
    # ArcGIS writes the attributes only as a table in each placemark's description.
    described = [_pairs(str(cell)) for cell in kept.get("description", ())]
    if headings := list(dict.fromkeys(heading for pairs in described for heading in pairs))[:MAX_COLUMNS]:
        check_cells(len(headings) * len(described))
        del kept["description"]
        own: Columns = {heading: [pairs.get(heading, "") for pairs in described] for heading in headings}
        return own | kept
    return kept


class _TableReader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = [[]]

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")

    def handle_data(self, data: str) -> None:
        if self.rows[-1]:
            self.rows[-1][-1] += data


def _pairs(description: str) -> dict[str, str]:
    if "<td" not in description.lower():
        return {}
    reader = _TableReader()
    reader.feed(description)
    return {row[0].strip(): row[1].strip() for row in reader.rows if len(row) == 2 and row[0].strip()}
