from playwright.sync_api import expect

from network.pipes.models import Damage
from tests.support.browser import assert_accessible, follow_menu
from tests.support.records import make_damage, make_network, make_section


def test_an_admin_gives_a_system_a_token_and_undoes_what_it_deleted(browse_as, client):
    section = make_section(make_network())
    damage = make_damage(section)
    page = browse_as("admin")
    follow_menu(page, "People")
    page.get_by_role("link", name="Add a person").click()
    page.get_by_label("Username").fill("gis")
    page.get_by_label("Planner:").check()
    page.get_by_role("button", name="Add").click()
    page.get_by_role("button", name="Issue a new token").click()
    expect(page.get_by_text("Copy it now")).to_be_visible()
    assert_accessible(page)
    token = {"Authorization": f"Token {page.locator('#secret').inner_text()}"}
    assert client.delete(f"/api/v1/sections/{section.pk}/", headers=token).status_code == 204

    page.get_by_role("button", name="Revoke").click()
    expect(page.get_by_text("no longer works")).to_be_visible()
    assert client.get("/api/v1/sections/", headers=token).status_code == 401

    page.get_by_role("link", name="History").click()
    deletion = page.locator(".list-group-item", has_text="gis · API")
    expect(deletion).to_contain_text("Deleted Section 1")
    assert_accessible(page)
    deletion.get_by_role("link", name="Undo").click()
    page.get_by_role("button", name="Yes, undo it").click()
    expect(page.get_by_text("Undone.")).to_be_visible()
    assert Damage.objects.get() == damage

    follow_menu(page, "API")
    page.get_by_placeholder("Filter by tag").fill("networks")
    page.locator("#operations-networks-networks_list button").first.click()
    assert_accessible(page)
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"town"')
