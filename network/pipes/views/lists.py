"""The list of sections and the journals of events: filtered by the URL, sorted, paged and exported."""

from functools import partial
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_tables2 import RequestConfig

from network.common.access import Ability, can, requires
from network.common.figures import currency_sign
from network.common.filters import rows_passing
from network.common.spreadsheets import csv_response, xlsx_response
from network.pipes.current import open_network
from network.pipes.exports import sheet_of
from network.pipes.filters import FILTERS
from network.pipes.forms.widgets import suggest
from network.pipes.models import Damage, Event, Network
from network.pipes.paging import KeyPaginator
from network.pipes.suggestions import usual_causes, usual_headings, usual_values
from network.pipes.tables import TABLES

PAGE = 30
ALWAYS_SHOWN = ("q", "year", "district", "laying", "kind", "method")


@requires(Ability.READ)
def sections(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    hidden = [] if can(request.user, Ability.PLAN) else ["edit"]
    if not network.sections.exclude(attributes={}).exists():
        hidden.append("attributes")
    return _listing(request, network, network.sections.defer("geometry"), "pipes/sections.html", hidden)


def journal(request: HttpRequest, network_id: int, model: type[Event]) -> HttpResponse:
    network = open_network(request, network_id)
    related = ["section", "insert"] if model is Damage else ["section"]
    rows = model._default_manager.filter(network=network).select_related(*related).defer("section__geometry")
    tabs = [
        (f"pipes:{x.route}s", x._meta.verbose_name_plural, x is model) for x in TABLES if issubclass(x, Event)
    ]
    context = {"tabs": tabs, "route": model.route, "may_add": can(request.user, model.ability)}
    if model is Damage and can(request.user, Ability.PLAN):
        context["doubtful"] = network.damages.filter(doubtful=True).count()
    return _listing(request, network, rows, "pipes/journal.html", [], **context)


def _listing(
    request: HttpRequest,
    network: Network,
    rows: QuerySet[Any],
    template: str,
    hidden: list[str],
    **context: Any,
) -> HttpResponse:
    chosen = FILTERS[rows.model](request.GET, rows)
    rows = rows_passing(chosen)
    table = TABLES[rows.model](rows, exclude=hidden)
    RequestConfig(request, paginate=False).configure(table)
    title = rows.model._meta.verbose_name_plural
    export = request.GET.get("export") if chosen.is_valid() else None
    if export in ("xlsx", "csv"):
        sheet, name = sheet_of(table.data.data), f"{network.name} {title}"
        return xlsx_response([sheet], name) if export == "xlsx" else csv_response(sheet, name)
    if "cost" in table.columns:
        cost = table.columns["cost"]
        cost.column.verbose_name = f"{cost.header}, {currency_sign(network.currency)}"
    table.paginator = KeyPaginator(table, PAGE)
    table.page = table.paginator.get_page(request.GET.get("page"))
    context |= {"network": network, "table": table, "title": title, **_filter_bar(chosen.form, network)}
    return render(request, template, context)


def _filter_bar(form: forms.Form, network: Network) -> dict[str, Any]:
    for name in form.fields.keys() & {"district", "material", "street"}:
        suggest(form.fields[name], partial(usual_values, network.pk, name))
    if "attribute" in form.fields:
        suggest(form.fields["attribute"], partial(usual_headings, network.pk))
    if "cause" in form.fields:
        suggest(form.fields["cause"], partial(usual_causes, network.pk))
    return {
        "filters": [field for field in form if field.name in ALWAYS_SHOWN or field.data],
        "more_filters": [field for field in form if field.name not in ALWAYS_SHOWN and not field.data],
        "filtered": any(field.data for field in form),
    }
