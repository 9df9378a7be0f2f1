from decision_support.overview.quality import findings, gaps_in_the_log


def test_each_finding_links_to_exactly_its_records(network, client_as):
    found = findings(network)
    assert {next(iter(finding.check.query.values())): finding.count for finding in found} == {
        "outside_window": 1,
        "diameter": 1,
        "cause": 18,
        "geometry": 1,
    }
    for finding in found:
        assert client_as("manager").get(finding.url).context["table"].paginator.count == finding.count


def test_a_long_silence_is_a_gap_in_the_log_and_a_short_one_is_chance(network):
    assert gaps_in_the_log(network) == ["1983–1994"]
