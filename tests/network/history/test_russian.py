from decision_support.assessment.defaults import settings_of
from tests.support.records import make_damage, make_network, make_section


def test_the_history_is_in_the_readers_language_whatever_the_writers_was(db, client_as):
    network = make_network()
    settings_of(network)
    damage = make_damage(make_section(network))
    manager, russian = client_as("manager"), {"Accept-Language": "ru"}
    assert "Условные цены" in manager.get("/history/", headers=russian).text
    page = manager.get(damage.history_url, headers=russian).text
    assert "Сеть:" in page
    assert "Network" not in page
