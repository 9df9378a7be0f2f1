"""Years that the register lacks: assuming one for many sections, or entering the true ones."""

from collections.abc import Mapping
from typing import Any

from django.db.models import IntegerField, Min, OuterRef, QuerySet, Subquery
from django.db.models.functions import ExtractYear, Least

from network.history.bulk import change_records
from network.pipes.models import Damage, Replacement, Section


def with_latest_year(sections: QuerySet[Section]) -> QuerySet[Any]:
    """Adds ``latest``: the year of its first damage, replacement or retirement, by when it had been laid."""

    def first(model: Any) -> ExtractYear:
        own = model.objects.filter(section=OuterRef("pk")).order_by().values("section")
        return ExtractYear(Subquery(own.annotate(first=Min("date")).values("first")))

    return sections.annotate(
        latest=Least(first(Damage), first(Replacement), "retired", output_field=IntegerField())
    )


def assume_year(sections: QuerySet[Section], year: int) -> int:
    """Give the year to those whose year is assumed, or an earlier ``latest``. Counts the changed."""
    assumed = with_latest_year(sections.filter(commissioned_assumed=True))
    rows = [
        {"id": key, "version": version, "commissioned": new}
        for key, version, old, latest in assumed.values_list("pk", "version", "commissioned", "latest")
        if (new := min(year, latest or year)) != old
    ]
    change_records(Section, rows)
    return len(rows)


def enter_years(years: Mapping[Section, int]) -> None:
    known = {"commissioned_assumed": False, "commissioned_approximate": False}
    change_records(
        Section,
        [{"id": x.pk, "version": x.version, "commissioned": year, **known} for x, year in years.items()],
    )
