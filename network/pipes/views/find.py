"""Where a crew starts: find the section, or correct a recent entry."""

from typing import Any

from django.db.models import Case, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from network.common.access import Ability, can, requires
from network.common.folding import matching
from network.pipes.current import open_network
from network.pipes.models import Damage, Diagnostic, Event, InsertRepair, Network, Replacement

MOST_FOUND = 20
MOST_RECENT = 10
MODELS: tuple[type[Event], ...] = (Damage, InsertRepair, Diagnostic, Replacement)


@requires(Ability.RECORD)
def find(request: HttpRequest, network_id: int) -> HttpResponse:
    network, query = open_network(request, network_id), request.GET.get("q", "").strip()[:200]
    allowed = {model.route: model for model in MODELS if can(request.user, model.ability)}
    kind = allowed.get(request.GET.get("record", ""), Damage).route
    found = []
    if query:
        exact_first = Case(When(code__iexact=query, then=0), default=1)
        sections = network.sections.filter(matching(query)).defer("geometry")
        found = list(sections.order_by(exact_first, "sort_key")[: MOST_FOUND + 1])
    context = {
        "network": network,
        "query": query,
        "found": found[:MOST_FOUND],
        "more": len(found) > MOST_FOUND,
        "kind": kind,
        "add_route": f"pipes:{kind}_add",
        "kinds": [(route, model._meta.verbose_name) for route, model in allowed.items()],
    }
    if request.headers.get("HX-Request"):
        return render(request, "pipes/found.html", context)
    return render(request, "pipes/find.html", {**context, "recent": _own_entries(request.user, network)})


def _own_entries(user: Any, network: Network) -> list[Event]:
    """The last entries made. An insert that came with a damage is corrected there."""
    own: list[Any] = [
        Damage.objects.select_related("insert"),
        InsertRepair.objects.filter(damage=None),
        Diagnostic.objects.all(),
    ]
    entries: list[Event] = []
    for rows in own:
        entries += (
            rows.filter(network=network, created_by=user)
            .select_related("section")
            .order_by("-pk")[:MOST_RECENT]
        )  # type: ignore[attr-defined]
    return sorted(entries, key=lambda entry: (entry.date, entry.pk), reverse=True)[:MOST_RECENT]
