"""Puts a simulated network into the database, quickly and without its history."""

import io
import json
import os
from collections.abc import Iterable
from itertools import islice
from typing import Any

import django
import numpy as np
from django.core.management import call_command
from django.db import connection, transaction

from benchmarks.known_networks import LAST_YEAR, simulate

CAUSES = np.array(["external corrosion", "internal corrosion", "weld", "digging"])
KINDS = np.array(["", "rupture", "pinhole"])


def set_up_django() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "decision_support.site.settings"
    django.setup()
    call_command("migrate", verbosity=0)


def store_network(name: str, size: int) -> Any:
    """About five damages a section, over 15 years."""
    from network.pipes.models import Damage, Network, Section

    history, random = simulate(size, seed=1, per_km=18.5).history, np.random.default_rng(1)
    sections, damages = history.sections, history.damages
    network = Network.objects.create(
        name=name, observed_from=LAST_YEAR - 14, observed_to=LAST_YEAR, simulated=True
    )
    side = int(size**0.5)
    _copy(
        Section,
        network,
        code=range(1, size + 1),
        name=(f"Street {index // side}, block {index % side}" for index in range(size)),
        start_node=(f"TK-{index}" for index in range(size)),
        end_node=(f"TK-{index + 1}" for index in range(size)),
        district=(f"District {index * 20 // size + 1}" for index in range(size)),
        geometry=(_line(*divmod(index, side)) for index in range(size)),
        commissioned=sections.commissioned,
        length=sections.length.round(1),
        diameter=sections.diameter,
        laying=sections.laying,
    )
    ids, count = np.array(network.sections.values_list("pk", flat=True)), len(damages.year)
    _copy(
        Damage,
        network,
        section_id=ids[damages.section],
        date=(damages.year - 1970).astype("datetime64[Y]").astype("datetime64[D]")
        + random.integers(100, 290, count),
        kind=KINDS[damages.kind],
        cause=random.choice(CAUSES, count),
    )
    settle()
    return network


def settle() -> None:
    """What PostgreSQL does by itself soon after a large write, so that it does not disturb a measurement."""
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
        cursor.execute("CHECKPOINT")


def _line(row: int, column: int) -> str:
    points = [[round(60 + (column + step) * 0.002, 5), round(55 + row * 0.001, 5)] for step in (0, 1)]
    return json.dumps({"type": "LineString", "coordinates": points})


def _copy(model: Any, network: Any, **columns: Iterable[Any]) -> None:
    """A column that is not given, and cannot be empty, takes its default."""
    table, same = model._meta.db_table, {"network_id": network.pk}
    for field in model._meta.concrete_fields:
        if not (field.null or field.primary_key or field.generated or field.column in {*same, *columns}):
            default = field.default if field.has_default() else ""
            default = default() if callable(default) else default
            same[field.column] = json.dumps(default) if isinstance(default, dict | list) else default
    lines = (
        "\t".join(map(str, (*same.values(), *row))) + "\n" for row in zip(*columns.values(), strict=True)
    )
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")  # spares the checks of foreign keys
        while text := "".join(islice(lines, 100_000)):
            cursor.copy_expert(f"COPY {table} ({', '.join([*same, *columns])}) FROM STDIN", io.StringIO(text))
