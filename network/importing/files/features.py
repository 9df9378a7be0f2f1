"""GeoJSON and Esri JSON, as tables of attributes with a `geometry` column.

GeoJSON needs no more than the standard parser. GDAL would force each attribute into one type, and would
fetch a coordinate system that the file gives as a link.
"""

import json
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from network.importing.files.layers import GEOMETRY, as_cell, read_layers
from network.importing.files.sheets import MAX_DEPTH, NumberedRow, Sheet, check_rows, too_deep
from network.importing.problems import FileRefused

_ESRI_KEYS = ("geometryType", "spatialReference", "hasZ", "hasM", "fields", "features")


def json_sheet(text: str) -> Sheet:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        message = _("The GeoJSON is broken at line %(line)s, character %(column)s.")
        raise FileRefused(message % {"line": error.lineno, "column": error.colno}) from None
    except RecursionError:
        raise too_deep() from None
    except ValueError:
        document = {}
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise FileRefused(_("The file is JSON, but not a GeoJSON collection of features."))
    check_rows(len(features))
    notes = []
    if document.get("exceededTransferLimit") or _mapping(document.get("properties")).get(
        "exceededTransferLimit"
    ):
        notes.append(_("The file says that its server sent only some of the features. Export the rest too."))
    if features and "attributes" in features[0] and "properties" not in features[0]:
        return _esri_sheet(document, tuple(notes))
    return _geojson_sheet(document, features, tuple(notes))


def _geojson_sheet(document: dict[str, Any], features: list[Any], notes: tuple[str, ...]) -> Sheet:
    attributes = [_attributes(feature) for feature in features]
    _check_depth([value for values in attributes for value in values.values()])
    names = list(dict.fromkeys(name for values in attributes for name in values if name != GEOMETRY))
    crs = _mapping(_mapping(document.get("crs")).get("properties")).get("name")

    def rows() -> Iterator[NumberedRow]:
        yield 0, [*names, GEOMETRY]
        for number, (feature, values) in enumerate(zip(features, attributes, strict=True), 1):
            yield number, [*(as_cell(values.get(name)) for name in names), as_cell(feature.get(GEOMETRY))]

    return Sheet("", rows, of_features=True, crs=crs if isinstance(crs, str) else "", notes=notes)


def _esri_sheet(document: dict[str, Any], notes: tuple[str, ...]) -> Sheet:
    _check_depth([document])
    fields = document.get("fields")
    for field in map(_mapping, fields if isinstance(fields, list) else ()):
        # Dates stay milliseconds, from which a whole column shows its time zone. A single is rounded.
        if field.get("type") in ("esriFieldTypeDate", "esriFieldTypeSingle"):
            field["type"] = "esriFieldTypeDouble"
    # Without the other keys, among them the one on which GDAL asks for the next page.
    content = json.dumps({key: document[key] for key in _ESRI_KEYS if key in document}).encode()
    (sheet,) = read_layers("", {".json": content}, ".json", prefix="ESRIJSON:", notes=notes)
    return sheet


def _check_depth(values: list[Any]) -> None:
    for _level in range(MAX_DEPTH):
        nested = (one for one in values if isinstance(one, dict | list))
        values = [inner for one in nested for inner in (one.values() if isinstance(one, dict) else one)]
    if values:
        raise too_deep()


def _attributes(feature: dict[str, Any]) -> dict[str, Any]:
    own = _mapping(feature.get("properties"))
    return {"id": feature["id"], **own} if "id" in feature else own


def _mapping(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
