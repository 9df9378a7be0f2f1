from datetime import date

import pytest

from tests.support.records import make_damage, make_example_section, make_network, make_section


@pytest.fixture
def town(db):
    """Observed from 1983 to 2007. Of the 10 damages after 2002, 9 are on the tenth that had all before."""
    network = make_network()
    make_example_section(network)
    for number in range(9):
        sound = make_section(network, f"old-{number}", commissioned=1970 + number)
    make_damage(sound, date(2005, 2, 1))
    return network
