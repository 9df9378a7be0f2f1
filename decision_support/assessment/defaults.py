"""The settings and made-up example prices that a network starts with."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_noop

from decision_support.assessment.models import AssessmentSettings, InspectionOption, Price
from decision_support.assessment.models.inspection_option import OPTION_FIELDS
from network.history.bulk import create_with_history
from network.history.changes import change_set
from network.history.models import Source
from network.jobs.locks import lock_until_commit
from network.pipes.models import DiagnosticMethod, Laying, Medium, Network

DIAMETERS = (100, 200, 300, 500, 700, 1000, 1400)


@dataclass(frozen=True)
class _Examples:
    """In roubles. Only their proportions are meant to be plausible elsewhere."""

    diameters: tuple[int, ...]
    #: For each price: its amount at 500 mm, and the power of the diameter that it grows with.
    prices: dict[str, tuple[float, float]]
    #: For each laying that has rows of its own, what its works cost against the usual.
    earthworks: dict[str, float]
    #: For each method: ``OPTION_FIELDS``, then the smallest diameter.
    options: dict[str, tuple[float, ...]]


_HEAT = _Examples(
    DIAMETERS,
    {
        "job": (700_000, 0.4),
        "replacement": (60_000, 0.7),
        "pressure_test": (30, 0.3),
        "repair": (150_000, 0.4),
        "winter_rupture": (6_000_000, 0.8),
        "winter_pinhole": (1_000_000, 0.8),
        "test_pit": (60_000, 0.3),
        "insert_fixed": (80_000, 0.4),
        "insert_per_m": (25_000, 0.7),
    },
    {"": 1.0, Laying.DUCTLESS: 0.8, Laying.ABOVE_GROUND: 0.6},
    {
        DiagnosticMethod.PRESSURE_TEST: (0, 1, 0.10, 0.12, 0, 0, 0),
        DiagnosticMethod.TOMOGRAPHY: (150, 3, 0.05, 0.06, 0.6, 0.6, 0),
        DiagnosticMethod.IN_LINE: (1800, 5, 0.01, 0.02, 0.1, 0.1, 300),
    },
)
# No yearly test finds a water main's weak spots, so nearly every burst is an emergency. Listening finds
# leaks, and few of the bursts to come.
_WATER = _Examples(
    (50, 100, 150, *DIAMETERS[1:]),
    {
        "job": (450_000, 0.4),
        "replacement": (34_000, 0.7),
        "pressure_test": (0, 0),
        "repair": (380_000, 0.5),
        "winter_rupture": (600_000, 1.0),
        "winter_pinhole": (100_000, 0.5),
        "test_pit": (60_000, 0.3),
        "insert_fixed": (80_000, 0.4),
        "insert_per_m": (40_000, 0.7),
    },
    {"": 1.0},
    {
        DiagnosticMethod.PRESSURE_TEST: (0, 1, 0.95, 0.70, 0, 0, 0),
        DiagnosticMethod.TOMOGRAPHY: (60, 3, 0.80, 0.30, 0.1, 0.4, 0),
        DiagnosticMethod.IN_LINE: (1500, 5, 0.40, 0.15, 0.1, 0.1, 300),
    },
)
# Routine leak patrols find most of a gas main's pinholes. A rupture is rare and dear.
_GAS = _Examples(
    _WATER.diameters,
    _WATER.prices
    | {
        "replacement": (27_000, 0.7),
        "pressure_test": (15, 0),
        "repair": (240_000, 0.5),
        "winter_rupture": (5_000_000, 0.8),
        "winter_pinhole": (250_000, 0.5),
        "insert_per_m": (32_000, 0.7),
    },
    {"": 1.0},
    {
        DiagnosticMethod.PRESSURE_TEST: (0, 1, 0.90, 0.20, 0, 0, 0),
        DiagnosticMethod.TOMOGRAPHY: (120, 3, 0.60, 0.10, 0.4, 0.4, 0),
        DiagnosticMethod.IN_LINE: (900, 5, 0.25, 0.05, 0.1, 0.1, 200),
    },
)
_EXAMPLES: dict[str, _Examples] = {Medium.HEAT: _HEAT, Medium.WATER: _WATER, Medium.GAS: _GAS}


def settings_of(network: Network) -> AssessmentSettings:
    """The network's settings, after filling in the examples for any settings, prices or options it lacks."""
    if any(_missing(network)):
        with transaction.atomic(), change_set(Source.SYSTEM, summary=gettext_noop("Example prices")):
            lock_until_commit("defaults", network.pk)
            for records in _missing(network):
                create_with_history(records)
    return AssessmentSettings.objects.get(network=network)


def _missing(network: Network) -> list[Sequence[Any]]:
    settings, prices = [], []
    if not AssessmentSettings.objects.filter(network=network).exists():
        settings = [AssessmentSettings(network=network)]
    if not network.prices.exists():
        prices = _example_prices(network)
        for unconfirmed in AssessmentSettings.objects.filter(network=network, prices_confirmed=True):
            unconfirmed.prices_confirmed = False
            unconfirmed.save()
    known = set(network.inspection_options.values_list("method", flat=True))
    fields = dict.fromkeys([*OPTION_FIELDS, "min_diameter"])
    options = [
        InspectionOption(network=network, method=method, **dict(zip(fields, values, strict=True)))
        for method, values in _EXAMPLES[network.medium].options.items()
        if method not in known
    ]
    return [settings, prices, options]


def _example_prices(network: Network) -> list[Price]:
    examples, rows = _EXAMPLES[network.medium], []
    for laying, earthworks in examples.earthworks.items():
        for diameter in examples.diameters:
            amounts = {
                field: amount * (diameter / 500) ** power * (1 if field.startswith("winter") else earthworks)
                for field, (amount, power) in examples.prices.items()
            }
            rounded = {field: float(f"{amount:.2g}") for field, amount in amounts.items()}
            rows.append(Price(network=network, diameter=diameter, laying=laying, **rounded))
    return rows
