from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from typing import Any

from django import forms
from django.db.models import Count, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from decision_support.assessment.index.arrays import NotStored
from decision_support.assessment.index.reading import Index
from decision_support.assessment.models import Result, Run
from decision_support.assessment.status import status_of
from decision_support.assessment.summary import summarise
from decision_support.priorities import export
from decision_support.priorities.filters import ResultFilter
from decision_support.priorities.paging import show_page
from decision_support.priorities.table import ResultTable, in_order
from network.common.access import Ability, requires
from network.common.spreadsheets import csv_response, xlsx_response
from network.pipes.current import open_network
from network.pipes.models import Section
from network.pipes.suggestions import usual_headings

MAIN_FILTERS = ("q", "advised", "district")
#: Offered only where some section's outage is known.
OUTAGE_FILTERS = ("load_cut", "lost_supply", "outage")


@requires(Ability.READ)
def replacement_list(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    status = status_of(network)
    context: dict[str, Any] = {"network": network, "status": status, "run": status.run}
    if status.run and status.run.sections:
        filterset = ResultFilter(request.GET, Result.objects.filter(run=status.run), run=status.run)
        choices = _known_values(status.run, status.run.computed_at)
        _offer_known_values(filterset.form, choices)
        also = _columns_that_tell(status.run, status.run.computed_at)
        unasked = set() if request.GET.get("outage") else {"load_cut"}
        table = ResultTable(status.run, request.GET.get("sort", ""), also - unasked)
        show_page(table, filterset.qs, request.GET.get("page"), status.stale)
        idle: tuple[str, ...] = (() if "load_cut" in also else OUTAGE_FILTERS) + (
            () if choices["attribute"] else ("attribute",)
        )
        idle += () if table.progress else ("work",)
        more = [
            field
            for field in filterset.form
            if field.name not in MAIN_FILTERS and (field.value() or not field.name.startswith(idle))
        ]
        context |= {
            "summary": summarise(status.run),
            "sort": table.order_by[0],
            "table": table,
            "form": filterset.form,
            "more_filters": more,
            "more_in_use": any(field.value() for field in more),
            "filtered": filterset.form.has_changed(),
        }
    return render(request, "priorities/list.html", context)


@requires(Ability.READ)
def download(request: HttpRequest, network_id: int, suffix: str) -> HttpResponse:
    """Every row that the page's filters pass, by rank unless the address gives an order."""
    status = status_of(open_network(request, network_id))
    if status.run is None:
        raise Http404
    filterset = ResultFilter(request.GET, Result.objects.filter(run=status.run))
    if not filterset.is_valid():  # the page says which filter is wrong
        return redirect(reverse("priorities:list", args=[network_id], query=request.GET))
    rows = export.stored_rows(in_order(filterset.qs, request.GET.get("sort", "")), status.run)
    sheet = export.for_people(rows, status.network, advice_first=suffix == "xlsx")
    name = f"{_('Replacement list')} {status.network.name}"
    if suffix == "csv":
        return csv_response(sheet, name)
    return xlsx_response(
        [
            sheet,
            *export.grounds(status.run, status.run.method, status.example_prices, status.run.advised_from),
        ],
        name,
    )


@lru_cache(maxsize=16)
def _known_values(run: Run, computed_at: datetime) -> dict[str, set[str]]:
    """Districts, materials and attributes, read once for each run: a change to any brings a new one."""
    names, headings = ("district", "material"), {"attribute": set(usual_headings(run.network_id))}
    if index := Index.of(run):
        with suppress(NotStored):
            return {name: set(index.words(f"section__{name}")) for name in names} | headings
    pairs = list(Section.objects.filter(network=run.network_id).order_by().values_list(*names).distinct())
    return {name: {pair[at] for pair in pairs} for at, name in enumerate(names)} | headings


@lru_cache(maxsize=16)
def _columns_that_tell(run: Run, computed_at: datetime) -> set[str]:
    """Those that are empty, or the same for every section, in most networks."""
    counts = {"outages": Count("load_cut"), "steps": Count("pk", filter=~Q(step=""))}
    found = index.stored.facts if (index := Index.of(run)) else run.results.aggregate(**counts)
    return {column for column, name in (("load_cut", "outages"), ("basis", "steps")) if found[name]}


def _offer_known_values(form: forms.Form, choices: dict[str, set[str]]) -> None:
    for name, known in choices.items():
        values = sorted(known | {"", form.data.get(name, "")}, key=str.casefold)
        form.fields[name].widget = forms.Select(choices=[(value, value or _("Any")) for value in values])
