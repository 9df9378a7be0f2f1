from decision_support.overview.quality import findings, gaps_in_the_log, holds_only_survivors
from network.pipes.models import Damage, Section


def test_each_finding_links_to_exactly_its_records(network, client_as):
    Section.objects.filter(code="102").update(commissioned_assumed=True)
    Damage.objects.filter(cause="digger").update(doubtful=True, longitude=37.6, latitude=55.7)
    found = findings(network)
    assert {next(iter(finding.check.query.values())): finding.count for finding in found} == {
        "outside_window": 1,
        "assumed_year": 1,
        "doubtful_place": 1,
        "diameter": 1,
        "cause": 18,
        "geometry": 1,
    }
    for finding in found:
        assert client_as("manager").get(finding.url).context["table"].paginator.count == finding.count


def test_a_long_silence_is_a_gap_in_the_log_and_a_short_one_is_chance(network):
    assert gaps_in_the_log(network) == ["1983–1994"]


def test_an_old_register_with_no_ended_life_is_said_to_hold_only_survivors(network, client_as):
    assert "only survivors" in client_as("manager").get(f"/networks/{network.pk}/quality/").text
    Section.objects.filter(code="102").update(retired=2006)
    assert not holds_only_survivors(network)
    Section.objects.update(retired=None, commissioned=2000)
    assert not holds_only_survivors(network)
