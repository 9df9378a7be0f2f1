from playwright.sync_api import expect

from decision_support.assessment.recomputing import up_to_date_run
from decision_support.assessment.status import current_run
from tests.support.browser import PHONE, assert_accessible
from tests.support.records import make_example_section, make_network, make_section


def test_a_new_damage_changes_the_card_without_a_reload(browse_as, worker):
    network = make_network()
    make_example_section(network)
    make_section(network, "102")
    first_run = up_to_date_run(network)

    page = browse_as("planner")
    page.goto(f"/networks/{network.pk}/list/")
    page.get_by_role("link", name="101", exact=True).click()
    expect(page.locator("#firmness")).to_be_visible()
    expect(page.locator("#methods")).to_have_count(0)
    page.locator(".fold > summary").first.focus()
    page.keyboard.press("Enter")
    expect(page.locator("#diagnostics")).to_be_visible()
    page.evaluate(
        "() => { window.print = () => { window.printed = !!document.querySelector('#estimates') } }"
    )
    page.get_by_role("button", name="Print").click()
    page.wait_for_function("() => window.printed")
    expect(page.locator("#curve-parameters")).to_contain_text("11.82")
    expect(page.locator("#curves [data-chart=drawn]").first).to_be_visible()
    assert_accessible(page)
    before = page.locator("#methods").text_content()
    page.evaluate("window.notReloaded = true")

    page.get_by_role("main").get_by_role("link", name="Record a damage").click()
    page.get_by_label("Rupture", exact=True).check()
    page.locator("#add-damage [name=date]").fill("2003-02-10")
    page.locator("#add-damage [name=cause]").fill("frost")
    page.get_by_role("button", name="Save").click()

    expect(page.locator("#add-damage")).to_contain_text("The damage is saved.")
    expect(page.locator("#history")).to_contain_text("frost")
    expect(page.locator("#parameters")).to_contain_text("damages counted: 18")  # the worker's refit
    expect(page.locator("#summary")).not_to_contain_text("Recomputing")
    expect(page.locator("#methods")).not_to_have_text(before)
    assert current_run(network).pk > first_run.pk
    assert page.evaluate("window.notReloaded")
    page.set_viewport_size(PHONE)
    page.reload()
    for fold in page.locator(".fold > summary").all():
        fold.click()
    expect(page.locator("#estimators")).to_be_visible()
    assert_accessible(page)
