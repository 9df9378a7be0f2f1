"""The settings and made-up example prices that a network starts with."""

from collections.abc import Sequence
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

# For each price: its amount at 500 mm, and the power of the diameter that it grows with.
_HEAT = {
    "replacement": (60_000, 0.7),
    "pressure_test": (30, 0.3),
    "repair": (150_000, 0.4),
    "winter_rupture": (6_000_000, 0.8),
    "winter_pinhole": (1_000_000, 0.8),
    "test_pit": (60_000, 0.3),
    "insert_fixed": (80_000, 0.4),
    "insert_per_m": (25_000, 0.7),
}
# Water and gas mains are single, bare pipes, and a break costs much the same in any month.
_WATER_AND_GAS = _HEAT | {
    "replacement": (30_000, 0.7),
    "pressure_test": (0, 0),
    "repair": (600_000, 0.5),
    "winter_rupture": (600_000, 0.5),
    "winter_pinhole": (200_000, 0.5),
    "insert_per_m": (15_000, 0.7),
}
_EARTHWORKS = {"": 1.0, Laying.DUCTLESS: 0.8, Laying.ABOVE_GROUND: 0.6}

_OPTIONS = {
    DiagnosticMethod.PRESSURE_TEST: (0, 1, 0.10, 0.12, 0, 0),
    DiagnosticMethod.TOMOGRAPHY: (150, 3, 0.05, 0.06, 0.6, 0.6),
    DiagnosticMethod.IN_LINE: (1800, 5, 0.01, 0.02, 0.1, 0.1),
}


def settings_of(network: Network) -> AssessmentSettings:
    """The network's settings, after filling in the examples for any settings, prices or options it lacks."""
    if any(_missing(network)):
        with transaction.atomic(), change_set(Source.COMMAND, summary=gettext_noop("Example prices")):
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
    options = [
        InspectionOption(network=network, method=method, **dict(zip(OPTION_FIELDS, values, strict=True)))
        for method, values in _OPTIONS.items()
        if method not in known
    ]
    return [settings, prices, options]


def _example_prices(network: Network) -> list[Price]:
    heat = network.medium == Medium.HEAT
    rows = []
    for laying, earthworks in _EARTHWORKS.items() if heat else [("", 1.0)]:
        for diameter in DIAMETERS:
            amounts = {
                field: amount * (diameter / 500) ** power * (1 if field.startswith("winter") else earthworks)
                for field, (amount, power) in (_HEAT if heat else _WATER_AND_GAS).items()
            }
            rounded = {field: float(f"{amount:.2g}") for field, amount in amounts.items()}
            rows.append(Price(network=network, diameter=diameter, laying=laying, **rounded))
    return rows
