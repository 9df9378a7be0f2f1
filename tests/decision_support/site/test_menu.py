import re

from tests.support.routes import all_routes, make_one_of_everything

LIT = {
    "priorities:list": "Replacement list",
    "card:section": "Sections",
    "pipes:section_edit": "Sections",
    "card:add_damage": "Record a damage",
    "pipes:damage": "Damages and repairs",
    "pipes:inserts": "Damages and repairs",
    "pipes:diagnostic_edit": "Damages and repairs",
    "planning:decide": "Plans",
    "pricing:edit_option": "Prices and settings",
    "pipes:network_edit": "Networks",
}


def test_a_page_lights_the_menu_entry_that_it_belongs_to(person, client_as):
    make_one_of_everything(person("crew"))
    planner = client_as("planner")
    pages = {route.name: planner.get(route.url()).text for route in all_routes() if route.name in LIT}
    entry = r'class="menu-link"[^>]*aria-current="page">.*?</svg>\s*([^<]+)</a>'
    lit = {name: re.findall(entry, page) for name, page in pages.items()}
    assert lit == {name: [label] for name, label in LIT.items()}
