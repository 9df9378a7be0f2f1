"""What has changed since a cursor, in any collection of records."""

import re
from functools import cache
from typing import Any

from django.apps import apps
from django.urls import get_resolver, reverse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import exceptions, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from network.common.access import Ability, requires
from network.common.api import single_parameter, whole_parameter
from network.common.reach import NETWORK, Place
from network.history.api.views import RecordViewSet
from network.history.feed import Mark, Touch, touches_after, up_to_date_feed
from network.history.models import Feed
from network.history.record import visible_versions

PAGE, LARGEST_PAGE = 500, 5000
CURSOR = re.compile(r"([0-9a-f]{12})\.([0-9]{1,18})\.([\w~-]{1,80})\.([0-9]{1,18})")


class Gone(exceptions.APIException):
    status_code = status.HTTP_410_GONE


class ChangeSerializer(serializers.Serializer[Any]):
    collection = serializers.CharField(help_text="Such as `sections`.")
    id = serializers.IntegerField()
    deleted = serializers.BooleanField()
    record = serializers.DictField(allow_null=True, help_text="As its collection gives it now.")


class ChangesSerializer(serializers.Serializer[Any]):
    cursor = serializers.CharField(help_text="Store it with the results, and send it as `since`.")
    more = serializers.BooleanField(help_text="Ask again at once.")
    results = ChangeSerializer(many=True)


@cache
def _view_sets() -> dict[str, Any]:
    """Every collection of records in the API, by the name in its address."""
    routes: Any = get_resolver().namespace_dict["api"][1].url_patterns
    return {
        reverse(f"api:{route.name}").split("/")[-2]: route.callback.cls
        for route in routes
        if issubclass(getattr(route.callback, "cls", object), RecordViewSet)
        and route.callback.actions.get("get") == "list"
        and route.callback.cls.access.read == Ability.READ
    }


@requires(Ability.READ)
class ChangesView(APIView):
    @extend_schema(
        operation_id="changes_list",
        parameters=[
            OpenApiParameter("since", description="A cursor, or `now`. Without it, from the beginning."),
            OpenApiParameter("collection", many=True, description="Only these, such as `sections`."),
            OpenApiParameter("network", description="The network's name."),
            OpenApiParameter("page_size", {"type": "integer", "minimum": 1, "maximum": LARGEST_PAGE}),
        ],
        responses={
            200: ChangesSerializer,
            410: OpenApiResponse(
                OpenApiTypes.OBJECT, "A backup has been restored. Start from the beginning."
            ),
        },
    )
    def get(self, request: Request) -> Response:
        """The records that were added, changed or deleted since a cursor. One may come more than once."""
        views = {
            name: _view_sets()[name](request=request, format_kwarg=None, action="list", args=(), kwargs={})
            for name in _collections_asked(request)
        }
        most = whole_parameter(request, "page_size", LARGEST_PAGE) or PAGE
        networks, feed = _networks_asked(request), up_to_date_feed()
        models = {name: view.queryset.model for name, view in views.items()}
        touches, mark = touches_after(_mark_asked(request, feed), feed.last, models, networks, most)
        cursor = f"{feed.name}.{mark.position}.{mark.key}.{mark.version}"
        return Response(
            {"cursor": cursor, "more": mark < Mark(feed.last), "results": _as_now(touches, views)}
        )


def _collections_asked(request: Request) -> list[str]:
    asked = request.query_params.getlist("collection")
    if set(asked) - set(_view_sets()):
        message = _("Choose among: %(names)s.") % {"names": ", ".join(sorted(_view_sets()))}
        raise serializers.ValidationError({"collection": [message]})
    return asked or list(_view_sets())


def _networks_asked(request: Request) -> set[Place] | None:
    """The network of that name, and deleted ones that had it, or their deletion would never be told."""
    if (name := single_parameter(request, "network")) is None:
        return None
    model: Any = apps.get_model(NETWORK)
    deleted = visible_versions(model).filter(name=name, history_type="-").exclude(id__in=model.objects.all())
    found = {*model.objects.filter(name=name).values_list("pk", flat=True), *(x.id for x in deleted)}
    if not found:
        raise serializers.ValidationError({"network": [_("There is no such network.")]})
    return found


def _mark_asked(request: Request, feed: Feed) -> Mark:
    since = single_parameter(request, "since")
    if since in (None, "now"):
        return Mark(feed.last if since else 0)
    if not (parts := CURSOR.fullmatch(str(since))):
        raise serializers.ValidationError({"since": [_("Give the cursor of an earlier answer, or “now”.")]})
    if parts[1] != feed.name or int(parts[2]) > feed.last:
        raise Gone(_("The data has been restored from a backup since this cursor. Start again without it."))
    return Mark(int(parts[2]), parts[3], int(parts[4]))


def _as_now(touches: list[Touch], views: dict[str, Any]) -> list[dict[str, Any]]:
    keys = dict.fromkeys((touch.collection, touch.id) for touch in touches)
    records: dict[tuple[str, int], Any] = {}
    for name in {name for name, _pk in keys}:
        rows = list(views[name].get_queryset().filter(pk__in=[pk for other, pk in keys if other == name]))
        shown = views[name].get_serializer(rows, many=True).data
        records |= {(name, row.pk): fields for row, fields in zip(rows, shown, strict=True)}
    return [
        {
            "collection": name,
            "id": pk,
            "deleted": (name, pk) not in records,
            "record": records.get((name, pk)),
        }
        for name, pk in keys
    ]
