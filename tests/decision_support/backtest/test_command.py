import json

import pytest
from django.core.management import CommandError, call_command

from tests.support.records import make_network


def run(train_to, test_to, *flags, network="town"):
    call_command("backtest", "--network", network, "--train-to", train_to, "--test-to", test_to, *flags)


def test_it_prints_a_table_and_warns_apart_from_it(town, capsys):
    run(2002, 2007)
    printed = capsys.readouterr()
    assert "had 90% of the damages of 2003–2007" in printed.out
    assert printed.out.splitlines()[-1].split()[:3] == ["Oldest", "first", "0.0%"]
    assert "Few damages follow the cut" in printed.err


def test_its_json_has_every_ranking(town, capsys):
    run(2002, 2007, "--json")
    result = json.loads(capsys.readouterr().out)
    assert set(result["rankings"]) == {"pooled", "published", "oldest_first", "past_damages"}
    gain = result["rankings"]["pooled"]["gain"]
    assert (gain[0], gain[10], gain[100]) == (0, 0.9, 1)


@pytest.mark.parametrize(
    ("train_to", "test_to", "words"),
    [
        (1982, 2000, "--train-to: The cut must be from 1983 to 2006"),
        (2007, 2008, "--train-to: The cut must be from 1983 to 2006"),
        (2002, 2002, "--test-to: The test must end after the cut"),
        (2002, 10**20, "--test-to: The records are complete only to 2007"),
        (1990, 2000, "No damage counts up to 1990"),
        (1996, 1999, "had no damage from then to 1999"),
    ],
)
def test_impossible_years_are_refused_with_the_cause(town, train_to, test_to, words):
    with pytest.raises(CommandError, match=words):
        run(train_to, test_to)


@pytest.mark.parametrize(
    ("start", "words"), [(1983, "No section was in service"), (None, "two complete years")]
)
def test_an_empty_network_is_refused(db, start, words):
    make_network(observed_from=start)
    with pytest.raises(CommandError, match=words):
        run(2000, 2005)
