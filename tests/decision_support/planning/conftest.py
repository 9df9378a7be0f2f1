import pytest

from decision_support.planning import actions
from tests.decision_support.planning.town import make_scenario, make_town, solved


@pytest.fixture
def town(db):
    return make_town()


@pytest.fixture
def draft(town):
    return solved(make_scenario(town))


@pytest.fixture
def approved(draft, person):
    return actions.approve(draft, person("planner"))
