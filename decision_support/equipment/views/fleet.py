from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django_htmx.http import trigger_client_event
from django_tables2 import RequestConfig

from decision_support.equipment.fleet import IS_SPENT, FleetFilter, FleetTable, fleet_sheet, ranked_fleet
from decision_support.equipment.models import Basis
from decision_support.equipment.status import fleet_status
from network.common.access import Ability, requires
from network.common.snapshot import snapshot
from network.common.spreadsheets import csv_response, xlsx_response


@requires(Ability.READ)
def fleet(request: HttpRequest) -> HttpResponse:
    with snapshot():
        everything = ranked_fleet()
        filters = FleetFilter(request.GET, everything)
        table = FleetTable(filters.qs)
        RequestConfig(request, paginate={"per_page": 50}).configure(table)
        counts = everything.aggregate(
            all=Count("pk"),
            spent=Count("pk", filter=IS_SPENT),
            unranked=Count("pk", filter=Q(rank=None)),
            scored=Count("pk", filter=Q(basis=Basis.EXPERT_SCORE)),
        )
        context = {"status": fleet_status(), "filters": filters, "table": table, "counts": counts}
        context["simulated"] = everything.filter(breaker__simulated=True).exists()
        return render(
            request, "equipment/fleet.html", {**context, "worst": everything.filter(rank=1).first()}
        )


@requires(Ability.READ)
def export(request: HttpRequest, extension: str) -> HttpResponse:
    filters = FleetFilter(request.GET, ranked_fleet())
    if not filters.is_valid():  # the page says which filter is wrong
        return redirect(reverse("equipment:fleet", query=request.GET))
    table = FleetTable(filters.qs)
    RequestConfig(request, paginate=False).configure(table)
    sheet = fleet_sheet(table.data.data)
    return csv_response(sheet, "breakers") if extension == "csv" else xlsx_response([sheet], "breakers")


@requires(Ability.READ)
def freshness(request: HttpRequest) -> HttpResponse:
    """The "recomputing" mark, which polls itself and tells its page when the results have caught up."""
    status = fleet_status()
    response = render(request, "equipment/freshness.html", {"status": status})
    return response if status.stale else trigger_client_event(response, "results-changed")
