from tests.support.browser import assert_accessible
from tests.support.routes import make_one_of_everything


def test_the_types_fit_a_phone_in_russian(browse_as, person):
    make_one_of_everything(person("planner"))
    page = browse_as("crew", phone=True, language="ru")
    page.goto("/breakers/types/")
    assert page.locator("tbody a").count()
    assert_accessible(page)
