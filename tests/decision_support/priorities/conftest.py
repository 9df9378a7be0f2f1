import pytest

from decision_support.assessment.recomputing import up_to_date_run
from tests.support.records import make_example_section, make_network, make_section


@pytest.fixture
def network(db):
    """A worn section, a young one whose node looks like a formula, and a short one."""
    network = make_network()
    make_example_section(network)
    make_section(
        network, "0103", commissioned=2004, end_node="=ТК-5", district="Север", laying="above_ground"
    )
    make_section(network, "9", length=20, name="<b>Lenina</b>")
    up_to_date_run(network)
    return network
