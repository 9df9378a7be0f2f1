"""Where a crew starts: find the section, or correct a recent entry."""

import re
from typing import Any

from django.db.models import Case, Min, OuterRef, Q, Subquery, When
from django.db.models.functions import Coalesce, Now
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.vary import vary_on_headers

from network.common.access import Ability, can, requires
from network.common.folding import matching
from network.history.record import past_versions
from network.pipes.current import open_network
from network.pipes.models import Damage, Diagnostic, Event, InsertRepair, Network, Replacement, Treatment

MOST_FOUND = 20
MOST_RECENT = 10
MODELS: tuple[type[Event], ...] = (Damage, InsertRepair, Diagnostic, Treatment, Replacement)


@requires(Ability.RECORD)
@vary_on_headers("HX-Request")  # or going back would show the bare list from the cache
def find(request: HttpRequest, network_id: int) -> HttpResponse:
    network, query = open_network(request, network_id), request.GET.get("q", "").strip()[:200]
    allowed = {model.route: model for model in MODELS if can(request.user, model.ability)}
    kind = allowed.get(request.GET.get("record", ""), Damage).route
    found = []
    if query:
        # House 72 comes before node 172.
        whole = [("search_text__regex", rf"(?<![0-9]){x}(?![0-9])") for x in re.findall("[0-9]+", query)[:3]]
        closer = [When(Q(*whole), then=1)] if whole else []
        exact_first = Case(When(code__iexact=query, then=0), *closer, default=2)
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
    entries = []
    for rows in own:
        mine = rows.filter(network=network, created_by=user)
        keys = list(mine.order_by("-pk").values_list("pk", flat=True)[:MOST_RECENT])
        versions = past_versions(rows.model).filter(id=OuterRef("pk")).values("id")
        made = versions.annotate(first=Min("history_date")).values("first")
        entries += (
            rows.filter(pk__in=keys).select_related("section").annotate(made=Coalesce(Subquery(made), Now()))
        )
    return sorted(entries, key=lambda entry: entry.made, reverse=True)[:MOST_RECENT]
