import pytest

from network.common.folding import matching
from network.pipes.models import Section
from tests.support.records import make_network, make_section

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("query", ["тк-5", "TK-5", "ЕЛОЧНАЯ тк", "ёлочная", "50%"])
def test_search_ignores_case_keyboard_and_word_order(query):
    network = make_network()
    wanted = make_section(network, "1", start_node="ТК-5", name="ул. Ёлочная 50%")
    make_section(network, "2", start_node="ЦТП-5", name="500")
    assert list(Section.objects.filter(matching(query))) == [wanted]


def test_codes_sort_as_people_count():
    network = make_network()
    codes = ["9", "10", "0103", "тк-9", "ТК-10"]
    for code in reversed(codes):
        make_section(network, code)
    assert [section.code for section in Section.objects.all()] == codes
