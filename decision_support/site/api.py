"""The API's description of itself."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext as _
from django.views import defaults
from drf_spectacular.views import SpectacularAPIView

from network.common.access import Ability, requires
from network.common.api import HasAccess


@requires(Ability.READ)
class SchemaView(SpectacularAPIView):
    permission_classes = [HasAccess]


@requires(Ability.READ)
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "site/api_docs.html")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """A program that mistypes an address gets JSON, and a person gets a page."""
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": _("Not found.")}, status=404)
    return defaults.page_not_found(request, exception)


urlpatterns = [path("schema/", SchemaView.as_view(), name="schema"), path("docs/", docs, name="docs")]
