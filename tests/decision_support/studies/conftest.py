import io
import json
from datetime import date

import pytest
from django.core.management import call_command

from tests.support.records import make_damage, make_network, make_section


@pytest.fixture
def run():
    """A command's standard output, parsed if it is JSON. ``run.notes`` is its standard error."""

    def call(*arguments):
        out, errors = io.StringIO(), io.StringIO()
        call_command(*map(str, arguments), stdout=out, stderr=errors)
        call.notes = errors.getvalue()
        return json.loads(out.getvalue()) if "--json" in arguments else out.getvalue()

    return call


@pytest.fixture
def write(tmp_path):
    def file(text, name="data.csv", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return tmp_path / name

    return file


@pytest.fixture
def example_csv():
    return "age,cause\n3,A\n5,B\n8,\n12,A\n15,A\n20,B\n"


@pytest.fixture
def phmsa(shared_data):
    return [shared_data / "phmsa" / name for name in ("gtgg2002to2009.xlsx", "gtggungs2010toPresent.xlsx")]


@pytest.fixture
def mileage(shared_data):
    return shared_data / "phmsa" / "onshore_transmission_miles.csv"


@pytest.fixture
def town(db):
    """The six units of ``example_csv`` as sections of 1 km, watched from 1983 to 2007."""
    network = make_network()
    for age, cause in [(3, "A"), (5, "B"), (12, "A"), (15, "a"), (20, "B")]:
        section = make_section(network, str(age), district="North" if age < 10 else "South")
        make_damage(section, date(1983 + age, 6, 1), cause=cause, kind="pinhole")
    make_section(network, "sound", commissioned=1999, district="North")
    return network
