"""The lists of nodes and valves, and the pages that edit them."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django_tables2 import RequestConfig

from network.common.access import Ability, can, requires
from network.common.filters import rows_passing
from network.common.spreadsheets import csv_response, xlsx_response
from network.history.editing import delete_page, edit_page
from network.pipes.current import open_network
from network.pipes.models import Network
from network.pipes.paging import KeyPaginator
from network.topology.filters import NodeFilter, ValveFilter
from network.topology.forms import NodeForm, TopologySettingsForm, ValveForm
from network.topology.models import End, Node, TopologySettings, Valve
from network.topology.tables import NodeTable, ValveTable, sheet_of, with_unit

PAGE = 30


@requires(Ability.READ)
def nodes(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    return _listing(request, network, network.nodes.all(), NodeFilter, NodeTable)


@requires(Ability.READ)
def valves(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    rows = network.valves.select_related("section").defer("section__geometry")
    return _listing(request, network, rows, ValveFilter, ValveTable)


def _listing(
    request: HttpRequest, network: Network, rows: QuerySet[Any], filters: Any, columns: Any
) -> HttpResponse:
    chosen, unit = filters(request.GET, rows), TopologySettings.of(network).unit
    table = columns(rows_passing(chosen), exclude=[] if can(request.user, Ability.PLAN) else ["edit"])
    RequestConfig(request, paginate=False).configure(table)
    title, export = rows.model._meta.verbose_name_plural, request.GET.get("export")
    if export in ("xlsx", "csv") and chosen.is_valid():
        sheet, name = sheet_of(table.data.data, unit), f"{network.name} {title}"
        return xlsx_response([sheet], name) if export == "xlsx" else csv_response(sheet, name)
    if "load" in table.columns:
        table.columns["load"].column.verbose_name = with_unit(_("Load"), unit)
    table.paginator = KeyPaginator(table, PAGE)
    table.page = table.paginator.get_page(request.GET.get("page"))
    context = {
        "network": network,
        "table": table,
        "title": title,
        "kind": rows.model._meta.model_name,
        "filters": [field for field in chosen.form if field.name != "code" or field.data],
        "filtered": any(field.data for field in chosen.form),
    }
    return render(request, "topology/listing.html", context)


@requires(Ability.PLAN)
def node_add(request: HttpRequest, network_id: int) -> HttpResponse:
    return _edit(request, NodeForm, Node(network=open_network(request, network_id)), heading=_("New node"))


@requires(Ability.PLAN)
def valve_add(request: HttpRequest, network_id: int) -> HttpResponse:
    """``?section=CODE&end=start`` fills in the place."""
    valve = Valve(network=open_network(request, network_id))
    code, end = request.GET.get("section", "").replace("\0", ""), request.GET.get("end")
    if end in End.values and (section := valve.network.sections.filter(code=code).first()):
        valve.section, valve.node = section, getattr(section, f"{end}_node")
        valve.end = "" if valve.node else end
    return _edit(request, ValveForm, valve, heading=_("New valve"))


@requires(Ability.PLAN)
def node_edit(request: HttpRequest, pk: int) -> HttpResponse:
    node = get_object_or_404(Node, pk=pk)
    return _edit(request, NodeForm, node, delete_url=reverse("topology:node_delete", args=[pk]))


@requires(Ability.PLAN)
def valve_edit(request: HttpRequest, pk: int) -> HttpResponse:
    valve = get_object_or_404(Valve, pk=pk)
    return _edit(request, ValveForm, valve, delete_url=reverse("topology:valve_delete", args=[pk]))


@requires(Ability.PLAN)
def node_delete(request: HttpRequest, pk: int) -> HttpResponse:
    node = get_object_or_404(Node, pk=pk)
    return delete_page(request, node, back=_list_of(node), network=open_network(request, node.network_id))


@requires(Ability.PLAN)
def valve_delete(request: HttpRequest, pk: int) -> HttpResponse:
    valve = get_object_or_404(Valve, pk=pk)
    return delete_page(request, valve, back=_list_of(valve), network=open_network(request, valve.network_id))


@requires(Ability.PLAN)
def settings(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    return edit_page(
        request,
        TopologySettingsForm,
        TopologySettings.of(network),
        back=reverse("topology:nodes", args=[network_id]),
        network=network,
        heading=_("Unit of load and joining of lines"),
    )


def _edit(request: HttpRequest, form: Any, record: Node | Valve, **context: Any) -> HttpResponse:
    network = open_network(request, record.network_id)
    return edit_page(request, form, record, back=_list_of(record), network=network, **context)


def _list_of(record: Node | Valve) -> str:
    return reverse(f"topology:{record._meta.model_name}s", args=[record.network_id])
