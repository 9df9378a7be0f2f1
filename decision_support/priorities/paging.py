"""One page of the list: from the run's index where it has one, or else from the database."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Prefetch, QuerySet
from django_tables2.rows import BoundRows

from decision_support.assessment.index.arrays import NotStored
from decision_support.assessment.index.reading import Index, Passing
from decision_support.assessment.models import Result
from decision_support.priorities.filters import of_existing_sections
from decision_support.priorities.table import ResultTable, in_order, order_of
from network.pipes.models import Section

PAGE_SIZE = 50
_DESCRIBED = ("code", "name", "street", "start_node", "end_node", "diameter", "laying", "material")


@dataclass(frozen=True)
class _SortedIds:
    passing: Passing
    sort: str

    def __len__(self) -> int:
        return len(self.passing)

    def __getitem__(self, rows: slice) -> Any:
        return self.passing.page(*order_of(self.sort), rows)


def show_page(table: ResultTable, results: QuerySet[Result], number: str | None, stale: bool) -> None:
    page = _page_of_ids(table, results, number, stale)
    ids = list(page.object_list)
    # Fetched after paging, so that sorting never has to carry every section along.
    rows = of_existing_sections(table.run.results.filter(section_id__in=ids))
    described = Prefetch("section", Section.objects.only(*_DESCRIBED).order_by())
    found = {row.section_id: row for row in rows.prefetch_related(described)}
    page.object_list = BoundRows([found[pk] for pk in ids if pk in found], table)
    table.paginator, table.page = page.paginator, page


def _page_of_ids(table: ResultTable, results: QuerySet[Result], number: str | None, stale: bool) -> Page[Any]:
    sort = table.order_by[0]
    if index := Index.of(table.run):
        with suppress(NotStored):
            ids: Any = _SortedIds(index.passing(results), sort)
            return Paginator(ids, PAGE_SIZE).get_page(number)
    ordered = in_order(of_existing_sections(results) if stale else results, sort)
    return Paginator(ordered.values_list("section_id", flat=True), PAGE_SIZE).get_page(number)
