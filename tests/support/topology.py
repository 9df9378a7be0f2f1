"""A village whose outages can be checked by eye.

Plant ─1─ A ─2─ B ─3─ School (1, category 1)        valves: 2 at A, 3 at B, 4 at A, 5 at B, 6 at C
          └──4──C──5──┘(to B)                       C has a load of 2
                └─6─ D ─7─ Houses (4, category 3)
"""

from datetime import date

from tests.support.records import make_damage, make_network, make_section

ENDS = ["Plant A", "A B", "B School", "A C", "C B", "C D", "D Houses"]
VALVES = {"2": "A", "3": "B", "4": "A", "5": "B", "6": "C"}
CLIMATE = {"design_temperature": -30, "season_mean": -5, "season_hours": 5000}


def make_village(name="village", damages=False, **fields):
    network = make_network(name, **{"observed_from": 2006, "observed_to": 2025, **fields})
    for code, ends in enumerate(ENDS, start=1):
        start, end = ends.split()
        section = make_section(network, str(code), start_node=start, end_node=end, commissioned=1990)
        if node := VALVES.get(section.code):
            section.valves.create(code=f"V{code}", node=node)
        for year in (2012, 2019, 2023, 2024) if damages else ():
            make_damage(section, date(year, 6, 1), kind="rupture")
    network.nodes.create(code="Plant", kind="source")
    for code, load, category in (("School", 1, 1), ("C", 2, None), ("Houses", 4, 3)):
        network.nodes.create(code=code, kind="consumer", load=load, category=category)
    return network


def draw(network):
    """Give the village's sections lines."""
    places = {
        "Plant": (0, 0),
        "A": (1, 0),
        "B": (2, 0),
        "School": (3, 0),
        "C": (1, 1),
        "D": (1, 2),
        "Houses": (1, 3),
    }
    for section in network.sections.all():
        ends = [places[section.start_node], places[section.end_node]]
        section.geometry = {
            "type": "LineString",
            "coordinates": [[30 + x / 100, 60 + y / 100] for x, y in ends],
        }
        section.save()
