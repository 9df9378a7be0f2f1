"""Small builders of records."""

from datetime import date

from network.pipes.models import Damage, Network, Section

EXAMPLE_DAMAGES = {1995: 1, 1996: 1, 2000: 1, 2001: 3, 2002: 2, 2004: 1, 2005: 3, 2006: 3, 2007: 2}


def make_network(name="town", **fields):
    return Network.objects.create(name=name, **{"observed_from": 1983, "observed_to": 2007, **fields})


def make_section(network, code="1", **fields):
    defaults = {"commissioned": 1983, "length": 1000, "diameter": 500, "laying": "non_walkable_duct"}
    return Section.objects.create(network=network, code=code, **{**defaults, **fields})


def make_damage(section, on=date(2005, 3, 1), **fields):
    return Damage.objects.create(section=section, date=on, **fields)


def make_example_section(network, code="101"):
    """The section of the published example: b = 11.82 and c = 4.05 when observed from 1983 to 2007."""
    section = make_section(network, code)
    for year, count in EXAMPLE_DAMAGES.items():
        for month in range(1, count + 1):
            make_damage(section, date(year, month, 15), kind="rupture" if month == 2 else "pinhole")
    return section


def at_metres(east, north):
    """The longitude and latitude of a point that many metres from the middle of a town."""
    return [37.6 + east / 62_873, 55.7 + north / 111_336]


def street(*points):
    return {"type": "LineString", "coordinates": [at_metres(*point) for point in points]}
