from playwright.sync_api import expect

from decision_support.assessment.recomputing import up_to_date_run
from tests.support.browser import assert_accessible
from tests.support.topology import draw, make_village


def test_a_crew_on_a_phone_marks_a_stuck_valve_and_gets_the_next_ones(browse_as):
    draw(network := make_village())
    up_to_date_run(network)
    page = browse_as("crew", phone=True, language="ru")
    page.goto(f"/sections/{network.sections.get(code='6').pk}/outage/")
    expect(page.locator(".decision")).to_contain_text("Закройте 1 задвижку.")
    page.get_by_role("link", name="Не закрывается").click()
    expect(page.locator(".decision")).to_contain_text("Закройте 2 задвижки. Отключаются 2 потребителя")
    expect(page.locator("[data-map]")).to_have_attribute("data-map", "drawn")
    assert_accessible(page)
    page.get_by_role("link", name="Карточка участка").click()
    expect(page.locator(".outage-panel [data-map]")).to_have_attribute("data-map", "drawn")
