"""The side menu."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from network.common.access import Ability
from network.common.generics import StrOrPromise


@dataclass(frozen=True)
class Entry:
    label: StrOrPromise
    icon: str
    route: str
    of_network: bool = True  # the route takes the current network's id
    ability: Ability = Ability.READ
    pages: tuple[str, ...] = ()  # patterns of the routes that belong to it, though not under its address


@dataclass(frozen=True)
class Group:
    title: StrOrPromise
    entries: list[Entry]
    folded: bool = False  # unless it holds the present page


MENU = [
    Group(
        _("Decide"),
        [
            Entry(_("Dashboard"), "layout-dashboard", "overview:dashboard"),
            Entry(_("Replacement list"), "list-numbers", "priorities:list"),
            Entry(_("Map"), "map", "overview:map"),
            Entry(_("Plans"), "calendar-stats", "planning:index", pages=("planning:*",)),
            Entry(_("Supply to consumers"), "building-community", "supply:outages", pages=("supply:*",)),
        ],
    ),
    Group(
        _("Records"),
        [
            Entry(
                _("Record a damage"),
                "droplet-plus",
                "crews:app",
                of_network=False,
                ability=Ability.RECORD,
                pages=("card:add_damage",),
            ),
            Entry(_("Other entries"), "pencil", "pipes:find", ability=Ability.RECORD),
            Entry(_("Damage reports"), "map-pin", "crews:reports", pages=("crews:report*",)),
            Entry(
                _("Sections"),
                "route",
                "pipes:sections",
                pages=("card:section", "pipes:section*", "pipes:years"),
            ),
            Entry(
                _("Damages and repairs"),
                "tool",
                "pipes:damages",
                pages=tuple(
                    f"pipes:{x}*"
                    for x in ("damage", "insert", "diagnostic", "replacement", "treatment", "doubt")
                ),
            ),
            Entry(_("Nodes and valves"), "git-fork", "topology:nodes", pages=("topology:*",)),
            Entry(_("Import"), "file-import", "importing:index", of_network=False, ability=Ability.PLAN),
            Entry(_("Data quality"), "checklist", "overview:quality"),
            Entry(_("History"), "history", "history:index", of_network=False),
        ],
    ),
    Group(
        _("Analyse"),
        [
            Entry(_("Backtest"), "target-arrow", "backtest:index"),
            Entry(_("What drives damages"), "chart-dots", "drivers:index"),
            Entry(_("Groups of pipes"), "stack-2", "groups:index", pages=("groups:*",)),
            Entry(_("Studies"), "flask", "studies:index", of_network=False),
            Entry(_("Circuit breakers"), "bolt", "equipment:fleet", of_network=False),
        ],
        folded=True,
    ),
    Group(
        _("Set up"),
        [
            Entry(_("First steps"), "flag", "guide:start", ability=Ability.PLAN),
            Entry(_("Prices and settings"), "adjustments", "pricing:prices", pages=("pricing:*",)),
            Entry(_("Networks"), "topology-star", "pipes:networks", of_network=False),
            Entry(_("People"), "users", "accounts:people", of_network=False, ability=Ability.ADMINISTER),
            Entry(_("Jobs"), "activity", "operations:jobs", of_network=False, ability=Ability.ADMINISTER),
            Entry(_("API"), "api", "api:docs", of_network=False),
        ],
        folded=True,
    ),
]
