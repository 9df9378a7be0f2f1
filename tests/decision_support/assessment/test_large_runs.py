"""What only a large run goes through must change no figure."""

import numpy as np
import pytest

from decision_support.assessment import appraisal
from decision_support.assessment.binary_copy import read_numbers
from decision_support.assessment.records import load_records
from decision_support.assessment.results import result_columns, result_rows
from decision_support.assessment.status import current_run
from network.pipes.models import InsertRepair, Replacement, Section


def columns_of(run):
    whole = appraisal.appraise(run)
    return result_columns(appraisal.lives_in(run), whole.assumptions, whole)


def test_sections_get_the_same_figures_a_part_at_a_time(indexed, monkeypatch):
    for section in Section.objects.filter(retired=None)[::9]:
        Replacement.objects.create(section=section, date="2006-06-01")
        InsertRepair.objects.create(section=section, date="2008-06-01", length=10)
    whole = columns_of(current_run(indexed))
    monkeypatch.setattr(appraisal, "KEPT_SECTIONS", 25)
    for name, column in columns_of(current_run(indexed)).items():
        expected = whole[name].tolist()
        assert column.tolist() == (
            expected if column.dtype.kind == "U" else pytest.approx(expected, nan_ok=True)
        )


def test_results_are_stored_to_the_last_bit(indexed):
    run = current_run(indexed)
    columns = columns_of(run)
    rows = list(run.results.order_by("pk").values_list(*columns))
    assert rows == list(result_rows(columns))
    assert any(None in row for row in rows)


def test_numbers_are_read_with_their_gaps(db):
    found = read_numbers(["a", "b"], "FROM (VALUES (1, NULL), (%s, 0.1)) AS given (a, b)", [2**53])
    np.testing.assert_array_equal(found, [[1, 2**53], [np.nan, 0.1]])
    assert read_numbers(["1"], "WHERE false", []).shape == (1, 0)


def test_words_of_any_kind_reach_the_arrays(indexed):
    Section.objects.filter(code="ТК-1").update(material="50% 'a'/\\\"b", laying="")
    assert load_records(indexed).sections.material[1] == "50% 'A'/\\\"B"
