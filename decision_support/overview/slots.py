"""Moved to ``decision_support.slots``."""

from decision_support.slots import MapLayer, map_layers, quality_parts

__all__ = ["MapLayer", "map_layers", "quality_parts"]
