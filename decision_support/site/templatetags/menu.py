from fnmatch import fnmatch
from typing import Any

from django import template
from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from decision_support.accounts.models import Role
from decision_support.site.navigation import MENU, Entry
from network.common.access import can, is_limited
from network.common.reach import ANYWHERE, Reach, present_reach, reaching
from network.pipes.current import current_network
from network.pipes.models import Network

register = template.Library()


@register.inclusion_tag("site/menu.html", takes_context=True)
def side_menu(context: template.Context) -> dict[str, Any]:
    """The entries that this user may open."""
    request: HttpRequest = context["request"]
    with reaching(Reach(request.user)):  # not only the networks where this page's own action is allowed
        network, networks = current_network(request), list(Network.objects.all())
    urls = {
        entry: reverse(entry.route, args=[network.pk] if network and entry.of_network else [])
        for group in MENU
        for entry in group.entries
        if (network or not entry.of_network)
        and can(request.user, entry.ability, network.pk if network and entry.of_network else ANYWHERE)
    }
    groups = [(group, [(entry, urls[entry]) for entry in group.entries if entry in urls]) for group in MENU]
    lit = _lit_entry(urls, request)
    return {
        "groups": [
            (x.title, links, not x.folded or lit in x.entries or not network) for x, links in groups if links
        ],
        "active": lit and urls[lit],
        "network": network,
        "networks": networks,
        "switch_route": lit.route if lit and lit.of_network else "priorities:list",
    }


@register.simple_tag(takes_context=True)
def present_role(context: template.Context) -> str:
    """The user's role in the network of this page, or else in the one that the menu shows."""
    user, place = context["request"].user, present_reach().focus
    if place is ANYWHERE and is_limited(user) and (network := current_network(context["request"])):
        place = network.pk
    role = user.role_in(place) if isinstance(place, int) else None
    return str(Role(role or user.role).label)


def _lit_entry(urls: dict[Entry, str], request: HttpRequest) -> Entry | None:
    """The one that names the page's route, or else has the longest address that the page's starts with."""
    route = request.resolver_match.view_name if request.resolver_match else ""
    for entry in urls:
        if any(fnmatch(route, pattern) for pattern in entry.pages):
            return entry
    return max(
        (entry for entry, url in urls.items() if request.path.startswith(url)),
        key=lambda e: len(urls[e]),
        default=None,
    )


@register.inclusion_tag("site/languages.html", takes_context=True)
def language_switch(context: template.Context) -> dict[str, Any]:
    return {
        "request": context["request"],
        "csrf_token": context.get("csrf_token"),
        "languages": settings.LANGUAGES,
    }
