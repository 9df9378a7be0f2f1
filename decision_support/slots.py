"""Places on the map and the data quality page that other apps fill when they start."""

from dataclasses import dataclass

from network.common.generics import StrOrPromise


@dataclass(frozen=True)
class MapLayer:
    """``route`` takes a network's id and returns GeoJSON features with a ``label`` and maybe a ``url``."""

    label: StrOrPromise
    route: str


#: Templates for the data quality page. They get ``network``.
quality_parts: list[str] = []
map_layers: list[MapLayer] = []
