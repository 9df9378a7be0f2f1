import pytest

from decision_support.assessment.recomputing import up_to_date_run
from decision_support.assessment.status import current_run
from decision_support.overview.risk import risk_grid
from tests.support.records import make_section


def test_there_is_no_grid_until_an_outage_is_known(network):
    assert risk_grid(current_run(network)) is None


@pytest.mark.parametrize("price", [0, 1e6])
def test_each_cell_opens_the_list_of_its_sections(network, client_as, price):
    for index, length in enumerate([1, 10, 100, 1000, 1000]):
        make_section(network, f"x{index}", length=length)
    run = up_to_date_run(network)
    for result, load in zip(run.results.all(), [0, 0.1, 0.5, 1, 30, 30, None], strict=True):
        result.load_cut, result.lost_supply = load, price * (1 if load is None else load)
        result.save()
    grid, client = risk_grid(run), client_as("manager")
    cells = [cell for _label, row in grid.rows for cell in row if cell.sections]
    assert (sum(cell.sections for cell in cells), grid.columns[-1]) == (7, "Unknown")
    assert grid.measure.startswith("Cost of an outage" if price else "Load cut off")
    assert len(cells) >= 5
    for cell in cells:
        assert client.get(cell.url).context["table"].paginator.count == cell.sections
    assert cells[0].url.replace("&", "&amp;") in client.get(f"/networks/{network.pk}/dashboard/").text
