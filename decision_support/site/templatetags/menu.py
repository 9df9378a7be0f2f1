from typing import Any

from django import template
from django.conf import settings
from django.http import HttpRequest
from django.urls import NoReverseMatch, reverse

from decision_support.site.navigation import MENU
from network.common.access import can
from network.pipes.current import current_network
from network.pipes.models import Network

register = template.Library()


@register.inclusion_tag("site/menu.html", takes_context=True)
def side_menu(context: template.Context) -> dict[str, Any]:
    """The entries that this user may open. The longest one that the address starts with is lit."""
    request: HttpRequest = context["request"]
    network = current_network(request)
    groups = []
    for title, entries in MENU:
        links = []
        for entry in entries:
            if can(request.user, entry.ability) and (network or not entry.of_network):
                try:
                    url = reverse(entry.route, args=[network.pk] if network and entry.of_network else [])
                except NoReverseMatch:  # SCAFFOLD
                    url = "#"
                links.append((entry, url))
        if links:
            groups.append((title, links))
    matching = [url for _, links in groups for _, url in links if request.path.startswith(url)]
    active = max(matching, key=len, default="")
    # The list of networks is a prefix of every page of a network, and should not be lit for them.
    if network and active == "/networks/" and request.path != active:
        active = ""
    route = next((e.route for _, links in groups for e, url in links if url == active and e.of_network), None)
    return {
        "request": request,
        "groups": groups,
        "active": active,
        "network": network,
        "networks": Network.objects.all(),
        "switch_route": route or "priorities:list",
    }


@register.inclusion_tag("site/languages.html", takes_context=True)
def language_switch(context: template.Context) -> dict[str, Any]:
    return {
        "request": context["request"],
        "csrf_token": context.get("csrf_token"),
        "languages": settings.LANGUAGES,
    }
