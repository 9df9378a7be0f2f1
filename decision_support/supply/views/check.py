"""The check of how a network connects."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from decision_support.supply import drawing
from decision_support.supply.checks import cases_of, findings_of
from decision_support.supply.reading import read_graph
from decision_support.supply.views.pages import SupplyPage
from network.common.access import Ability, requires

FIRST_FEW, A_PAGE = 8, 100


@requires(Ability.READ)
def check(request: HttpRequest, network_id: int) -> HttpResponse:
    """A network with no nodes has no stored graph, but its sections can still be checked."""
    page = SupplyPage(request, network_id)
    graph = page.graph or read_graph(page.network)
    findings = findings_of(graph)
    listed, part, shown = findings, slice(FIRST_FEW), None
    if chosen := [finding for finding in findings if finding.name == request.GET.get("finding")]:
        shown = Paginator(range(chosen[0].count), A_PAGE).get_page(request.GET.get("page"))
        listed, part = chosen, slice(shown.start_index() - 1, shown.end_index())
    return page.render(
        "check",
        "supply:check",
        kinds=len(findings),
        findings=[(finding, cases_of(page.network, graph, finding, part)) for finding in listed],
        page=shown,
        first_few=FIRST_FEW,
        graph=graph,
        segments=int(graph.outages.segment.max(initial=0)),
        complete=graph.layout.complete,
    )


@requires(Ability.READ)
def findings_map(request: HttpRequest, network_id: int) -> HttpResponse:
    page = SupplyPage(request, network_id)
    return drawing.findings_layer(page.network, page.graph)
