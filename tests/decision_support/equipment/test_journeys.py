from playwright.sync_api import expect

from decision_support.equipment.recomputing import recompute_fleet
from tests.support.breakers import make_breaker, published_type, references_csv
from tests.support.browser import assert_accessible, wait_for_charts
from tests.support.worker import running_worker


def test_a_crew_logs_an_interruption_on_a_phone_and_the_rank_changes(browse_as):
    make_breaker("Q1", 0.5, 0.6)
    make_breaker("Q2", 0.5, 0.65)
    recompute_fleet()
    page = browse_as("crew", phone=True)
    page.goto("/breakers/")
    expect(page.locator(".decision")).to_contain_text("Look first at Q2")
    assert_accessible(page)
    page.get_by_role("link", name="Q1").click()
    page.get_by_role("link", name="Log an interruption").click()
    page.get_by_label("Current, kA").fill("10")
    page.get_by_label("How many times").fill("3")
    page.get_by_role("button", name="Save").click()

    expect(page.locator(".decision")).to_contain_text("3 more interruptions")
    expect(page.get_by_text("Recomputing")).to_be_visible()
    expect(page.locator("#rank")).to_have_text("2")
    with running_worker():
        expect(page.locator("#rank")).to_have_text("1")
    expect(page.get_by_text("Recomputing")).to_have_count(0)
    assert_accessible(page)


def test_a_planner_edits_a_model_tunes_it_and_activates_it(browse_as, worker):
    make_breaker("Q1", 0.5, 0.6)
    page = browse_as("planner")
    page.goto(f"/breakers/types/{published_type().pk}/model/")
    page.get_by_role("link", name="Edit terms and rules").click()
    wait_for_charts(page)
    weight = page.get_by_label("Weight for medium mechanical and medium switching wear")
    weight.fill("0")
    expect(page.locator("#preview")).to_contain_text("No rule fires")
    wait_for_charts(page)
    assert page.evaluate("document.querySelector('#preview .chart').data[0].z[25][25]") is None
    assert_accessible(page)
    weight.fill("0.8")
    page.get_by_role("button", name="Save as a new version").click()

    page.get_by_role("link", name="Tune", exact=True).click()
    content = references_csv(40, "mechanical_wear,switching_wear,lab result")
    page.locator("[type=file]").set_input_files(
        {"name": "lab.csv", "mimeType": "text/csv", "buffer": content}
    )
    page.get_by_role("button", name="Start tuning").click()
    page.get_by_label("lab result").check()
    page.get_by_role("button", name="Start tuning").click()
    expect(page.get_by_text("Held-out rows, tuned")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Activate").click()
    expect(page.locator(".decision")).to_contain_text("This version is in use.")
    page.goto("/breakers/")
    expect(page.locator("tbody")).to_contain_text("Tuned probability")
