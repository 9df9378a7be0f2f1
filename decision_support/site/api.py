"""The API's description of itself."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from drf_spectacular.views import SpectacularAPIView

from network.common.access import Ability, requires
from network.common.api import HasAccess


@requires(Ability.READ)
class SchemaView(SpectacularAPIView):
    permission_classes = [HasAccess]


@requires(Ability.READ)
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "site/api_docs.html")


urlpatterns = [path("schema/", SchemaView.as_view(), name="schema"), path("docs/", docs, name="docs")]
