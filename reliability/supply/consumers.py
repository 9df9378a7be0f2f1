"""Each consumer's availability and reliability of supply, as Russian heat-supply schemes compute them."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Flags, Floats, PerSection
from reliability.supply.outages import Outages


@dataclass(frozen=True)
class Constants:
    base_rate: float = 5.7e-6  # failures an hour of one kilometre of one pipe
    pipes: float = 2  # in a section that is not marked as the supply or the return pipe
    running_in: float = 3  # years
    ageing_from: float = 17
    oldest: float = 25
    restore_a: float = 2.91256074780734
    restore_b: float = 20.8877641154199
    restore_c: float = -1.87928919400643
    valve_spacing: float = 1  # kilometres
    heat_storage: float = 60  # β, hours
    indoor: float = 20  # °C
    indoor_lowest: float = 12
    season_below: float = 8  # the outside temperature at which heating starts
    reliability_norm: float = 0.9
    availability_norm: float = 0.97


@dataclass(frozen=True)
class Climate:
    design_temperature: float  # °C
    season_mean: float
    season_hours: float


@dataclass(frozen=True)
class Supply:
    """A consumer that no source reaches has NaN for both figures, and is not ``below_norm``."""

    p0: float  # the share of time in which no section is under repair
    availability: Floats
    reliability: Floats
    below_norm: Flags
    unavailability: Floats  # each section's part of 1 − availability, for those whom it cuts off
    hazard: Floats  # and of −ln(reliability)


def normative_rate(age: Floats, length: Floats, single: Flags, constants: Constants) -> Floats:
    """``ω = pipes · λ · (0.1τ)^(α−1) · L`` failures an hour. ``length`` is in metres."""
    age = np.clip(age, 1, constants.oldest)
    shape = np.select(
        [age <= constants.running_in, age <= constants.ageing_from], [0.8, 1.0], 0.5 * np.exp(age / 20)
    )
    pipes = np.where(single, 1, constants.pipes)
    return pipes * constants.base_rate * (0.1 * age) ** (shape - 1) * length / 1000


def hours_to_restore(diameter: Floats, constants: Constants, usual: float = 200) -> Floats:
    """``z = a·(1 + (b + c·l)·d^1.2)``. An unknown diameter is the median, or with none known ``usual`` mm."""
    known = np.isfinite(diameter)
    metres = np.where(known, diameter, np.median(diameter[known]) if known.any() else usual) / 1000
    slope = constants.restore_b + constants.restore_c * constants.valve_spacing
    return constants.restore_a * (1 + slope * metres**1.2)


def hours_at_risk(restore: PerSection, climate: Climate, constants: Constants) -> Floats:
    """``H``: the hours of a season that are cold enough for a building to cool too far during the repair."""
    kept = np.exp(-restore / constants.heat_storage)
    critical = (constants.indoor_lowest - constants.indoor * kept) / (1 - kept)
    design, start = climate.design_temperature, constants.season_below
    share = np.clip((critical - design) / (start - design), 0, 1)
    return climate.season_hours * share ** ((climate.season_mean - design) / (start - climate.season_mean))


def supply_of(
    outages: Outages, rate: Floats, restore: Floats, climate: Climate, constants: Constants
) -> Supply:
    """``rate`` is each section's failures an hour, and ``restore`` the hours that each takes to mend."""
    p0 = 1 / (1 + float(rate @ restore))
    unavailability, hazard = p0 * rate * restore, p0 * rate * hours_at_risk(restore, climate, constants)
    availability, reliability = 1 - outages.borne(unavailability), np.exp(-outages.borne(hazard))
    below = (availability < constants.availability_norm) | (reliability < constants.reliability_norm)
    return Supply(p0, availability, reliability, below, unavailability, hazard)


def shortfall_weights(
    outages: Outages, supply: Supply, restore: Floats, climate: Climate, constants: Constants
) -> Floats:
    """What one more failure an hour of each section adds to the consumers that miss a norm.

    Each consumer counts by how far it is from the norm, and each part by the share of the norm that it takes.
    """
    hazard_allowed, down_allowed = -np.log(constants.reliability_norm), 1 - constants.availability_norm
    with np.errstate(divide="ignore"):
        unreliable = np.clip(np.nan_to_num(-np.log(supply.reliability)) / hazard_allowed - 1, 0, 1e6)
    unavailable = np.clip(np.nan_to_num(1 - supply.availability) / down_allowed - 1, 0, 1e6)
    at_risk = hours_at_risk(restore, climate, constants)
    weights = outages.cut(unreliable) * at_risk / hazard_allowed
    return supply.p0 * np.nan_to_num(weights + outages.cut(unavailable) * restore / down_allowed)
