"""The whole simulated town."""

from datetime import date

import numpy as np

from decision_support.demo import example
from decision_support.demo.connecting import add_boiler_house, add_consumers, add_valves
from decision_support.demo.damages import add_history
from decision_support.demo.streets import lay_streets
from decision_support.demo.town import Town, lay_sections
from network.pipes.models import Network

SEED, SECTIONS = 1983, 2000


def simulate_town(network: Network, today: date) -> Town:
    """Unsaved records. The same year gives the same town; only what lies after ``today`` is left out."""
    random = np.random.default_rng(SEED)
    streets = lay_streets(random, SECTIONS)
    town = Town(lay_sections(random, streets, network, today.year))
    add_consumers(random, town, streets)
    add_valves(random, town, streets)
    for section in town.sections:
        add_history(random, town, section, today)
    # Moved in time, so that its record ends last year like those around it.
    main = example.add_example_section(town, network, laid=today.year - 1 - max(example.DAMAGES_BY_AGE))
    add_boiler_house(town, streets, main)
    return town
