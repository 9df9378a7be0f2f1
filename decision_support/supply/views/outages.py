"""The sections by what their failure cuts off, one section's outage, and places for one more valve."""

from typing import Any

import numpy as np
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from decision_support.supply import drawing, sheets
from decision_support.supply.outage import Outage
from decision_support.supply.standing import connectivity_caveat
from decision_support.supply.views.pages import SupplyPage
from network.common.access import Ability, requires
from network.common.folding import matching
from network.common.spreadsheets import csv_response, xlsx_response
from network.pipes.models import Section
from reliability.supply.placing import valve_places

CONSUMERS_A_PAGE, SECTIONS_NAMED = 50, 60


def _sections(page: SupplyPage, ids: Any) -> dict[int, Section]:
    return page.network.sections.defer("geometry").in_bulk(ids.tolist())


@requires(Ability.READ)
def outages(request: HttpRequest, network_id: int) -> HttpResponse:
    page = SupplyPage(request, network_id)
    if (graph := page.graph) is None or np.isnan(graph.losses.load).all():
        return page.empty("supply:outages")
    failures, losses = page.failures(graph), graph.losses
    if request.GET.get("export") == "xlsx":
        rates = sheets.damage_rates_sheet(page.run, page.settings.trunk_diameter)
        return xlsx_response(
            [sheets.sections_sheet(page.network, failures), rates], f"{page.network} {_('Outages')}"
        )
    lost = np.where(np.isnan(losses.load), np.nan, failures.lost_supply(failures.now))
    by_load = request.GET.get("sort") == "load"
    order = np.lexsort((-losses.load, -(losses.load if by_load else lost)))
    if query := request.GET.get("q", "").replace("\0", "")[:200].strip():
        wanted = page.network.sections.filter(matching(query)).order_by().values_list("pk", flat=True)
        order = order[np.isin(graph.section_ids[order], list(wanted))]
    shown = page.paged(order)
    sections = _sections(page, graph.section_ids[list(shown)])
    rows = [
        {
            "section": section,
            "load": losses.load[at],
            "consumers": losses.consumers[at],
            "hours": graph.hours[at],
            "breaks": failures.now[at] * failures.service_hours,
            "lost": lost[at] * page.units.per_load_hour,
        }
        for at in shown
        if (section := sections.get(graph.section_ids[at]))
    ]
    total, leading = np.nansum(lost), max(1, min(10, len(lost) // 5))
    return page.render(
        "outages",
        "supply:outages",
        rows=rows,
        page=shown,
        by_load=by_load,
        query=query,
        total=page.units.of_supply(total) if total else "",
        leading=leading,
        leading_share=np.sort(np.nan_to_num(lost))[-leading:].sum() / (total or 1),
        unknown=int(np.isnan(lost).sum()),
        rates=failures.rates,
        priced=graph.prices.any(),
        shut_alone=graph.layout.shut_alone and graph.layout.joined.any(),
        caveat=connectivity_caveat(),
    )


def _outage(request: HttpRequest, pk: int) -> tuple[SupplyPage, Section, Outage | None]:
    section = get_object_or_404(Section, pk=pk)
    page = SupplyPage(request, section.network_id)
    asked = request.GET.getlist("stuck")
    if not all(text.isascii() and text.isdigit() and len(text) < 19 for text in asked):
        raise Http404
    return page, section, Outage.of(page.graph, section, [int(text) for text in asked])


@requires(Ability.READ)
def outage(request: HttpRequest, pk: int) -> HttpResponse:
    page, section, found = _outage(request, pk)
    if found is None:
        return page.render("outage", section=section)
    if request.GET.get("export") == "csv":
        return csv_response(sheets.cut_off_sheet(found), f"{section.code} {_('Consumers cut off')}")
    shown = Paginator(range(len(found.consumer_ids)), CONSUMERS_A_PAGE).get_page(request.GET.get("page"))
    stuck = [valve.pk for valve in found.stuck]
    shut = found.graph.section_ids[found.isolation.shut]
    return page.render(
        "outage",
        section=section,
        outage=found,
        valves=[(one, [*stuck, one.valve.pk]) for one in found.valves],
        stuck=[(valve, [other for other in stuck if other != valve.pk]) for valve in found.stuck],
        page=shown,
        consumers=found.consumers(slice(max(shown.start_index() - 1, 0), shown.end_index())),
        shut=_sections(page, shut[:SECTIONS_NAMED]).values(),
        more_shut=max(len(shut) - SECTIONS_NAMED, 0),
        caveat=connectivity_caveat(),
        **drawing.outage_map_context(found),
    )


@requires(Ability.READ)
def outage_lines(request: HttpRequest, pk: int) -> HttpResponse:
    return drawing.outage_lines(_outage(request, pk)[2])


@requires(Ability.READ)
def outage_valves(request: HttpRequest, pk: int) -> HttpResponse:
    return drawing.outage_valves(_outage(request, pk)[2])


@requires(Ability.READ)
def places(request: HttpRequest, network_id: int) -> HttpResponse:
    page = SupplyPage(request, network_id)
    if (graph := page.graph) is None or not graph.outages.supplied.any():
        return page.empty("supply:valve_places")
    failures = page.failures(graph)
    found = valve_places(graph.outages, graph.known_load, failures.downtime).best_of_each_segment()
    total = float(np.nansum(failures.downtime * graph.losses.load))
    shown = page.paged(np.arange(len(found.end)))
    ids = graph.section_ids[found.end // 2]
    sections = _sections(page, ids[[0, *shown]] if len(ids) else ids)

    def place(at: int) -> dict[str, Any] | None:
        if (section := sections.get(ids[at])) is None:
            return None
        end = "end" if found.end[at] % 2 else "start"
        return {
            "section": section,
            "end": end,
            "node": getattr(section, f"{end}_node") or (_("its end") if end == "end" else _("its start")),
            "saved": page.units.of_supply(found.saved[at]),
            "share": found.saved[at] / total,
        }

    return page.render(
        "valve_places",
        "supply:valve_places",
        best=place(0) if len(ids) else None,
        rows=list(filter(None, map(place, shown))),
        page=shown,
        rates=failures.rates,
        shut_alone=graph.layout.shut_alone,
        caveat=connectivity_caveat(),
    )
