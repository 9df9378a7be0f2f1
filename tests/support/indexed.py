"""A small network that is treated as a large one."""

import random
from datetime import date

import pytest

from decision_support.assessment.index import storing
from decision_support.assessment.recomputing import up_to_date_run
from network.history.bulk import add_records
from network.pipes.models import Damage, Section
from tests.support.records import make_network

SIDE = 12  # sections each way, a hundredth of a degree apart


@pytest.fixture
def indexed(db, monkeypatch):
    monkeypatch.setattr(storing, "LARGE", 100)
    network, chance = make_network(), random.Random(1)
    rows = []
    for number in range(SIDE * SIDE):
        x, y = 30 + number % SIDE / 100, 60 + number // SIDE / 100
        line = {"type": "LineString", "coordinates": [[x, y], [x + 0.008, y]]}
        rows.append(
            {
                "network_id": network.pk,
                "code": f"ТК-{number}",
                "name": chance.choice(["Лесная", "Mill Lane", "Mill\nRoad", ""]),
                "commissioned": chance.randrange(1955, 1995),
                "length": chance.choice([50, 50, 100.1, 333.3]),
                "diameter": chance.choice([None, 108, 219.1, 530]),
                "laying": chance.choice(["", "ductless", "above_ground"]),
                "material": chance.choice(["", "Сталь"]),
                "district": chance.choice(["", "North", "Юг"]),
                "load_cut": chance.choice([None, 0.1, 7]),
                "attributes": chance.choice([{}, {"Soil": "clay"}]),
                "geometry": line if number % 13 else None,
                "retired": None if number % 29 else 2005,
            }
        )
    ids = add_records(Section, rows)
    damages = [
        {"network_id": network.pk, "section_id": pk, "date": date(chance.randrange(2003, 2011), 2, 1)}
        for pk, row in zip(ids, rows, strict=True)
        for _ in range(int(chance.expovariate(1) * (1995 - row["commissioned"]) / 8))
    ]
    add_records(Damage, damages)
    assert up_to_date_run(network).index
    return network
