"""The damage form that works with no connection: its page, its worker and what they ask the server."""

import json
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control, never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_POST

from network.common.access import Ability, public, requires, signed_in_user
from network.crews.catalogue import catalogue_of, stamp_of
from network.crews.forms import ReportForm
from network.crews.outbox import Envelope, receive
from network.pipes.current import current_network, open_network
from network.pipes.models import Network
from network.pipes.photos import LONG_SIDE, MOST_MEGABYTES, MOST_PHOTOS

STYLES = ("vendor/tabler/tabler.min.css", "css/site.css", "css/pipes.css", "css/crews.css")
SCRIPTS = tuple(
    f"js/crews/{name}.js" for name in ("store", "outbox", "page", "finder", "entry", "list", "app")
)
ICONS = {size: f"icons/crews-{size}.png" for size in (192, 512)}


def _addresses() -> dict[str, str]:
    return {name: reverse(f"crews:{name}") for name in ("app", "worker", "person", "entries")}


@public
@cache_control(no_cache=True)
def app(request: HttpRequest) -> HttpResponse:
    """The same for everyone, since the phone keeps it. It is rendered without the request to stay so."""
    limits = {"photos": MOST_PHOTOS, "megabytes": MOST_MEGABYTES, "side": LONG_SIDE}
    context = {
        "form": ReportForm(),
        "styles": STYLES,
        "scripts": SCRIPTS,
        "icon": ICONS[192],
        "settings": {"urls": _addresses(), "limits": limits},
    }
    return HttpResponse(render_to_string("crews/app.html", context))


@public
@cache_control(no_cache=True)
def worker(request: HttpRequest) -> HttpResponse:
    """At the site's root, so that a crew's other starting pages can also lead to the form when offline."""
    files = [static(name) for name in (*STYLES, *SCRIPTS, "favicon.svg", *ICONS.values())]
    scripts = [static(f"js/crews/{name}.js") for name in ("store", "outbox", "worker")]
    settings = json.dumps({"urls": _addresses(), "files": files})
    source = f"const SETTINGS = {settings};\nimportScripts(...{json.dumps(scripts)});\n"
    return HttpResponse(source, content_type="text/javascript")


@public
def manifest(request: HttpRequest) -> HttpResponse:
    start = reverse("crews:app")
    described: dict[str, Any] = {
        "id": start,
        "name": f"SIPPR: {_('Record a damage')}",
        "short_name": "SIPPR",
        "lang": get_language(),
        "start_url": start,
        "scope": "/",
        "display": "standalone",
        "theme_color": "#1f2937",
        "background_color": "#f9fafb",
        "icons": [
            {"src": static(x), "sizes": f"{size}x{size}", "type": "image/png"} for size, x in ICONS.items()
        ],
    }
    return JsonResponse(described, content_type="application/manifest+json")


@requires(Ability.RECORD)
@never_cache
def person(request: HttpRequest) -> HttpResponse:
    """Who is signed in, and where they may record."""
    user, current = signed_in_user(request), current_network(request)
    networks = [
        {
            "id": network.pk,
            "name": network.name,
            "catalogue": reverse("crews:catalogue", args=[network.pk]),
            "records": reverse("pipes:find", args=[network.pk]),
        }
        for network in Network.objects.all()
    ]
    return JsonResponse(
        {
            "id": user.pk,
            "name": str(user),
            "token": get_token(request),
            "networks": networks,
            "network": current and current.pk,
        }
    )


@requires(Ability.RECORD)
@never_cache
@gzip_page
def catalogue(request: HttpRequest, network_id: int) -> HttpResponse:
    """No content if the phone ``have`` this one already."""
    network, district = open_network(request, network_id), request.GET.get("district", "")
    stamp = stamp_of(network, district)
    if request.GET.get("have") == stamp:
        return HttpResponse(status=204)
    compact = {"ensure_ascii": False, "separators": (",", ":")}
    return JsonResponse({"stamp": stamp, **catalogue_of(network, district)}, json_dumps_params=compact)


@requires(Ability.RECORD)
@require_POST
def entries(request: HttpRequest) -> HttpResponse:
    """Answers with the entry's new ``state``. Any other answer leaves it waiting on the phone."""
    envelope, user = Envelope(request.POST), signed_in_user(request)
    if not envelope.is_valid():
        return JsonResponse(envelope.errors, status=400)
    if envelope.cleaned_data["author"] != user.pk:
        return JsonResponse({"author": [_("This entry is another person's.")]}, status=409)
    return JsonResponse(receive(envelope.cleaned_data, request.POST, request.FILES, user))
