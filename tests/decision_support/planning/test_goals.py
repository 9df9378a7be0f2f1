from decision_support.planning.models import Goal
from decision_support.supply.models import SupplySettings
from tests.decision_support.planning.town import THIS_YEAR, make_scenario, solved, url
from tests.support.topology import make_village


def aimed(network, goal, **fields):
    return solved(make_scenario(network, budgets=[0, 0], first_year=THIS_YEAR, goal=goal, **fields))


def test_a_goal_for_supply_is_refused_where_no_loss_is_known(town):
    assert "needs the network’s sources and consumers" in aimed(town, Goal.LOST_SUPPLY).job.message


def test_a_goal_for_lost_supply_buys_what_brings_it_down(db):
    village = make_village(damages=True)
    untouched = aimed(village, Goal.LOST_SUPPLY, target=1e9).plan.figures.aim
    aim = aimed(village, Goal.LOST_SUPPLY, target=untouched.reached / 2).plan.figures.aim
    assert untouched.budget == 0 < aim.budget
    assert aim.reached <= aim.target == aim.untouched / 2


def test_the_norm_as_a_goal_needs_the_climate_and_leaves_no_consumer_below_it(db, client_as):
    village = make_village(damages=True)
    SupplySettings.objects.filter(network=village).delete()
    assert "local climate" in aimed(village, Goal.NORM).job.message
    SupplySettings.objects.create(network=village, design_temperature=-30, season_mean=-5, season_hours=5000)
    scenario = aimed(village, Goal.NORM)
    aim = scenario.plan.figures.aim
    assert (aim.is_met, aim.reached) == (True, 0)
    assert aim.untouched > 0
    assert "consumers below the norm: 0" in client_as("manager").get(url("summary", scenario)).text
