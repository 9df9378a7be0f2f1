from datetime import datetime
from functools import lru_cache
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.db.models import Prefetch
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from decision_support.assessment.models import Result
from decision_support.assessment.status import status_of
from decision_support.priorities import export
from decision_support.priorities.filters import ResultFilter, of_existing_sections
from decision_support.priorities.summary import summarise
from decision_support.priorities.table import ResultTable, in_order
from network.common.access import Ability, requires
from network.common.spreadsheets import csv_response, xlsx_response
from network.pipes.current import open_network
from network.pipes.models import Section

PAGE_SIZE = 50
MAIN_FILTERS = ("q", "due", "district")


@requires(Ability.READ)
def replacement_list(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    status = status_of(network)
    context: dict[str, Any] = {"network": network, "status": status, "run": status.run}
    if status.run and status.run.sections:
        results = Result.objects.filter(run=status.run)
        filterset = ResultFilter(request.GET, of_existing_sections(results) if status.stale else results)
        _offer_known_values(filterset.form, _known_values(network.pk, status.run.computed_at))
        # Fetched after paging, so that sorting never has to carry every section along.
        sections = Prefetch("section", Section.objects.only("code", "name", "start_node", "end_node"))
        table = ResultTable(filterset.qs.prefetch_related(sections), network.currency)
        table.order_by = request.GET.get("sort") or "rank"
        table.paginator = Paginator(table.rows, PAGE_SIZE)
        table.page = table.paginator.get_page(request.GET.get("page"))
        more = [field for field in filterset.form if field.name not in MAIN_FILTERS]
        context |= {
            "summary": summarise(results, status.run.year),
            "table": table,
            "form": filterset.form,
            "more_filters": more,
            "more_in_use": any(field.value() for field in more),
            "filtered": filterset.form.has_changed(),
        }
    return render(request, "priorities/list.html", context)


@requires(Ability.READ)
def download(request: HttpRequest, network_id: int, suffix: str) -> HttpResponse:
    """Every row that the page's filters pass, in its order."""
    status = status_of(open_network(request, network_id))
    if status.run is None:
        raise Http404
    filterset = ResultFilter(request.GET, Result.objects.filter(run=status.run))
    if not filterset.is_valid():  # the page says which filter is wrong
        return redirect(reverse("priorities:list", args=[network_id], query=request.GET))
    rows = export.stored_rows(in_order(filterset.qs, request.GET.get("sort", "")))
    sheet = export.for_people(rows, status.network)
    name = f"{_('Replacement list')} {status.network.name}"
    if suffix == "csv":
        return csv_response(sheet, name)
    return xlsx_response([sheet, *export.grounds(status.run, status.run.method, status.example_prices)], name)


@lru_cache(maxsize=16)
def _known_values(network_id: int, computed_at: datetime) -> list[tuple[str, str]]:
    """Districts and materials, read once for each run: a change to either brings a new one."""
    return list(
        Section.objects.filter(network=network_id).order_by().values_list("district", "material").distinct()
    )


def _offer_known_values(form: forms.Form, pairs: list[tuple[str, str]]) -> None:
    for index, name in enumerate(("district", "material")):
        values = sorted({pair[index] for pair in pairs} | {"", form.data.get(name, "")}, key=str.casefold)
        form.fields[name].widget = forms.Select(choices=[(value, value or _("Any")) for value in values])
