"""A large run's list comes from its index, and must be what the database would give."""

import random
from datetime import date

import pytest

from decision_support.assessment.index.arrays import stored_array
from decision_support.assessment.index.reading import Index
from decision_support.assessment.models import Result, RunIndex, StoredArray
from decision_support.assessment.recomputing import GRACE, refresh_edited_sections, up_to_date_run
from decision_support.assessment.status import current_run
from decision_support.assessment.summary import summarise
from decision_support.overview.risk import risk_grid
from decision_support.priorities.filters import ResultFilter
from decision_support.priorities.table import SORT_FIELDS, in_order, order_of
from network.history.deletion import delete_record
from network.pipes.models import Section
from tests.support.records import make_damage, make_section

FILTERS = {
    "q": ["mill", "tk-1 ЛЕС", "road", "nowhere", "%"],
    "advised": ["now", "firm", "soon", "ten_years", "later", "never"],
    "advised_by": ["2040"],
    "due": ["overdue", "soon", "costly", "later", "never"],
    "work": ["late"],
    "district": ["Юг", "Nowhere"],
    "laying": ["ductless"],
    "material": ["Сталь"],
    "basis": ["pooled", "own"],
    "diameter_from": ["219.1"],
    "diameter_to": ["219.1"],
    "commissioned_from": ["1970"],
    "commissioned_to": ["1980"],
    "length_from": ["100.1"],
    "saving_from": ["0"],
    "chance_from": ["0.2"],
    "chance_below": ["0.8"],
    "load_cut_from": ["0.1"],
    "load_cut_below": ["7"],
    "lost_supply_from": ["0"],
    "lost_supply_below": ["1"],
    "outage": ["known", "unknown"],
}


def listed(client, network, **query):
    table = client.get(f"/networks/{network.pk}/list/", query).context["table"]
    return [row.record.section.code for row in table.paginated_rows], table.paginator.count


def test_every_filter_and_order_gives_the_databases_rows(indexed):
    assert FILTERS.keys() == ResultFilter.base_filters.keys() - {"attribute", "attribute_value"}
    run, chance, sizes = current_run(indexed), random.Random(1), set()
    sorts = [sign + name for name in SORT_FIELDS for sign in ("", "-")]
    queries = [{name: value} for name, values in FILTERS.items() for value in values]
    queries += [
        {name: chance.choice(FILTERS[name]) for name in chance.sample(list(FILTERS), 2)} for _ in sorts
    ]
    for query, sort in [*zip(queries, sorts * 3, strict=False), *(({}, sort) for sort in sorts)]:
        results = Result.objects.filter(run=run)
        expected = list(in_order(ResultFilter(query, results).qs, sort).values_list("section_id", flat=True))
        passing = Index.of(run).passing(ResultFilter(query, results, run=run).qs)
        pages = [passing.page(*order_of(sort), slice(at, at + 17)) for at in range(0, len(expected) + 17, 17)]
        assert ([pk for page in pages for pk in page], len(passing)) == (expected, len(expected)), (
            query,
            sort,
        )
        sizes.add(len(expected))
    assert len(sizes) > 20


@pytest.mark.parametrize(
    "query", [{}, {"page": 3, "sort": "-length"}, {"attribute": "Soil"}, {"advised": "?"}]
)
def test_the_page_is_the_same_without_the_index(indexed, client_as, query):
    client, run = client_as("manager"), current_run(indexed)
    with_index = listed(client, indexed, **query), summarise(run), risk_grid(run)
    assert with_index[0][0]
    assert with_index[2]
    RunIndex.objects.all().delete()
    run = current_run(indexed)
    run.digest.risk = None
    assert (listed(client, indexed, **query), summarise(run), risk_grid(run)) == with_index


def test_edits_show_before_the_refit(indexed, client_as):
    client = client_as("manager")
    north, count = listed(client, indexed, district="North")
    moved, gone = (Section.objects.get(code=code) for code in north[:2])
    moved.district = "East"
    moved.save()
    delete_record(gone)
    make_section(indexed, "new", district="North")
    refresh_edited_sections(indexed)
    assert count <= 50
    assert listed(client, indexed, district="North") == ([*north[2:], "new"], count - 1)
    assert listed(client, indexed, district="East") == ([moved.code], 1)


def test_the_registers_arrays_are_made_again_only_when_a_section_changes(indexed, client_as):
    def recomputed():
        indexed.runs.update(computed_at=current_run(indexed).computed_at - 2 * GRACE)
        return up_to_date_run(indexed).index

    first = current_run(indexed).index
    make_damage(Section.objects.get(code="ТК-1"), date(2006, 1, 1))
    assert recomputed().register == first.register
    Section.objects.filter(code="ТК-1").update(name="Quay")
    assert recomputed().register != first.register
    assert listed(client_as("manager"), indexed, q="quay") == (["ТК-1"], 1)
    keys = set(StoredArray.objects.values_list("key", flat=True))
    assert first.results not in keys
    assert keys == {key for pair in RunIndex.objects.values_list("results", "register") for key in pair}


def test_the_database_answers_if_the_arrays_have_gone(indexed, client_as):
    client = client_as("manager")
    expected = listed(client, indexed, q="mill")
    StoredArray.objects.all().delete()
    stored_array.cache_clear()
    assert listed(client, indexed, q="mill") == expected
    assert len(client.get(f"/networks/{indexed.pk}/map.json").json()["sections"]) > 100
