from typing import Any

from django.core.paginator import Page, Paginator
from django_tables2.rows import BoundRows


class KeyPaginator(Paginator[Any]):
    """Pages a table by finding the page's keys first, so that only its own rows are joined and read."""

    def __init__(self, table: Any, per_page: int) -> None:
        self.table, self.rows = table, table.data.data
        super().__init__(self.rows.values_list("pk", flat=True), per_page)

    def _get_page(self, keys: Any, number: int, paginator: Paginator[Any]) -> Page[Any]:
        keys = list(keys)
        found = self.rows.order_by().in_bulk(keys)
        return Page(BoundRows([found[key] for key in keys if key in found], self.table), number, paginator)
