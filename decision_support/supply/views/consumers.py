"""Reliability of supply: all the consumers, and one with its path."""

from typing import Any

import numpy as np
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from decision_support.supply import sheets
from decision_support.supply.forms import ReliabilityChoices, SupplySettingsForm
from decision_support.supply.graph import Graph, positions_in
from decision_support.supply.models import SupplySettings
from decision_support.supply.standing import Standing, caveats
from decision_support.supply.views.pages import SupplyPage
from network.common.access import Ability, requires
from network.common.folding import matching
from network.common.spreadsheets import xlsx_response
from network.history.editing import edit_page
from network.pipes.current import open_network
from network.topology.models import Node
from reliability.supply.joining import NOWHERE

TAB, WEIGHTIEST = "supply:reliability", 10


def _standing(page: SupplyPage, graph: Graph) -> tuple[Standing, dict[str, Any]]:
    form = ReliabilityChoices(page.request.GET, page.network, page.settings)
    form.is_valid()
    chosen = form.cleaned_data
    standing = Standing(page.failures(graph, chosen.get("rates", "")), chosen.get("plan"))
    return standing, {
        "form": form,
        "standing": standing,
        "no_forecast": standing.failures.rates != (chosen.get("rates") or page.settings.rates),
        "caveats": caveats(standing.failures),
    }


def _figures(standing: Standing, at: int) -> list[dict[str, Any]]:
    return [
        {
            "label": state.label,
            "reliability": state.supply.reliability[at],
            "availability": state.supply.availability[at],
            "below": state.supply.below_norm[at],
        }
        for state in standing.states
    ]


@requires(Ability.READ)
def reliability(request: HttpRequest, network_id: int) -> HttpResponse:
    page = SupplyPage(request, network_id)
    if (graph := page.graph) is None or not graph.outages.supplied.any():
        return page.empty(TAB)
    if not page.settings.has_climate:
        return page.render("no_climate", TAB)
    standing, context = _standing(page, graph)
    if request.GET.get("export") == "xlsx" and context["form"].is_valid():
        return xlsx_response(
            sheets.report(page.run, standing), f"{page.network} {_('Reliability of supply')}"
        )
    order, supplied = standing.order, graph.outages.supplied
    if query := context["form"].cleaned_data.get("q"):
        wanted = page.network.nodes.filter(matching(query)).values_list("pk", flat=True)
        order = order[np.isin(graph.consumer_ids[order], list(wanted))]
    shown = page.paged(order)
    nodes = page.network.nodes.in_bulk(graph.consumer_ids[list(shown)].tolist())
    return page.render(
        "reliability",
        TAB,
        page=shown,
        rows=[
            {"node": node, "supplied": supplied[at], "figures": _figures(standing, at)}
            for at in shown
            if (node := nodes.get(graph.consumer_ids[at]))
        ],
        states=[(state, page.units.of_supply(state.lost)) for state in standing.states],
        supplied=int(supplied.sum()),
        unsupplied=int((~supplied).sum()),
        **context,
    )


@requires(Ability.READ)
def consumer(request: HttpRequest, pk: int) -> HttpResponse:
    node = get_object_or_404(Node, pk=pk)
    page = SupplyPage(request, node.network_id)
    graph = page.graph
    if graph is None or (at := int(positions_in(graph.consumer_ids, [pk])[0])) == NOWHERE:
        return page.render("consumer", node=node)
    if not graph.outages.supplied[at]:
        return page.render("consumer", node=node, no_source=True)
    if not page.settings.has_climate:
        return page.render("no_climate", TAB)
    standing, context = _standing(page, graph)
    cutting, shares = standing.weights(at)
    path, source = graph.outages.path(at, graph.length)
    shown = page.paged(path)
    ids = graph.section_ids[[*cutting[:WEIGHTIEST], *shown]]
    sections, cuts_off = page.network.sections.defer("geometry").in_bulk(ids.tolist()), set(cutting.tolist())

    def row(position: int, **more: Any) -> dict[str, Any]:
        key = int(graph.section_ids[position])
        facts = {
            "laid": graph.laid[position],
            "hours": graph.hours[position],
            "cuts_off": position in cuts_off,
        }
        return {"section": sections.get(key), "planned": standing.replaced.get(key), **facts, **more}

    return page.render(
        "consumer",
        node=node,
        figures=_figures(standing, at),
        cutting=len(cutting),
        weightiest=[row(x, share=share) for x, share in zip(cutting[:WEIGHTIEST], shares, strict=False)],
        source=page.network.nodes.filter(pk=graph.source_ids[source]).first(),
        path=[row(x) for x in shown],
        path_length=graph.length[path].sum(),
        page=shown,
        **context,
    )


@requires(Ability.PLAN)
def settings(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    return edit_page(
        request,
        SupplySettingsForm,
        SupplySettings.of(network),
        back=reverse("supply:outages", args=[network_id]),
        template="supply/settings.html",
        network=network,
        heading=_("Prices of lost supply, and climate"),
    )
