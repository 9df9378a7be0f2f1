"""What the pages of supply share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from decision_support.assessment.status import status_of
from decision_support.supply.failures import Failures
from decision_support.supply.graph import Graph, graph_of
from decision_support.supply.models import SupplySettings
from decision_support.supply.units import Units
from network.pipes.current import open_network
from network.pipes.models import Network
from reliability.arrays import Ints

PAGE = 30
TABS = {
    "supply:outages": _("Outages"),
    "supply:reliability": _("Reliability of supply"),
    "supply:valve_places": _("One more valve"),
    "supply:check": _("Network check"),
}


@dataclass
class SupplyPage:
    request: HttpRequest
    network_id: int

    def __post_init__(self) -> None:
        self.network: Network = open_network(self.request, self.network_id)
        self.status = status_of(self.network)
        self.run: Any = self.status.run
        self.graph: Graph | None = graph_of(self.run)

    @cached_property
    def settings(self) -> SupplySettings:
        return SupplySettings.of(self.network)

    @cached_property
    def units(self) -> Units:
        return Units.of(self.network)

    def failures(self, graph: Graph, rates: str = "") -> Failures:
        return Failures.of(self.run, graph, self.settings, rates)

    def paged(self, positions: Ints) -> Page[int]:
        return Paginator(positions.tolist(), PAGE).get_page(self.request.GET.get("page"))

    def render(self, template: str, tab: str = "", **context: Any) -> HttpResponse:
        shared = {
            "network": self.network,
            "status": self.status,
            "units": self.units,
            "settings": self.settings,
        }
        tabs = {"tabs": TABS.items() if tab else (), "tab": tab, "title": TABS.get(tab)}
        return render(self.request, f"supply/{template}.html", shared | tabs | context)

    def empty(self, tab: str) -> HttpResponse:
        return self.render("empty", tab)
