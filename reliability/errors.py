"""Why a damage curve could not be estimated. The caller puts the reason into words."""

from enum import StrEnum


class Shortfall(StrEnum):
    NO_DAMAGES = "no_damages"
    TOO_FEW_POINTS = "too_few_points"  # the damages fall in too few different years
    EMPTY_INTERVAL = "empty_interval"  # one half of the window has no damage
    TOO_SHORT = "too_short"  # fewer metres than damages
    IMPLAUSIBLE_SHAPE = "implausible_shape"  # c runs away, as when the damages are bunched


class NotEnoughData(ValueError):
    def __init__(self, reason: Shortfall = Shortfall.NO_DAMAGES) -> None:
        super().__init__(reason)
        self.reason = reason
