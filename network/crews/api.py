"""Damage reports: adding them, and a planner's placing or dismissing of one."""

from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import routers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from network.common.access import Ability, requires
from network.common.api import StrictSerializer, valid_body
from network.crews import placing
from network.crews.models import STATUSES, DamageReport
from network.history.api import RecordSerializer, UpsertViewSet
from network.history.api.serializers import as_field_errors
from network.pipes.api.photos import PhotoAddresses, PhotosViewSet
from network.pipes.api.serializers import BOOKKEEPING, network_by_name, refuse_another_network
from network.pipes.fields import entered_fields
from network.pipes.filters import OfNetwork
from network.pipes.models.event import POSITION


class DamageReportSerializer(RecordSerializer[DamageReport]):
    network = network_by_name()
    status = serializers.ChoiceField(list(STATUSES), read_only=True)
    damage = serializers.IntegerField(
        source="damage_id", read_only=True, allow_null=True, help_text="The id of the damage that it became."
    )
    photos = PhotoAddresses("api:damage-report-photo")

    class Meta:
        model = DamageReport
        fields = ["id", "network", *entered_fields(DamageReport), "status", "damage", "photos", *BOOKKEEPING]
        read_only_fields = ["dismissed"]

    def build(self, stored: DamageReport | None, values: dict[str, Any]) -> DamageReport:
        refuse_another_network(stored, values)
        return super().build(stored, values)


class Deciding(StrictSerializer):
    version = serializers.IntegerField(
        required=False, min_value=1, max_value=2**31 - 1, help_text="Refuse with 409 if it is another now."
    )


class PlaceReportSerializer(Deciding):
    section = serializers.CharField(max_length=100, help_text="The section's code.")
    position = serializers.FloatField(
        required=False,
        min_value=POSITION.low,
        max_value=POSITION.high,
        help_text="Metres from the section's start. By default, from the report's point.",
    )


class DismissReportSerializer(Deciding):
    reason = serializers.CharField(max_length=300)


class DamageReportFilter(OfNetwork):
    status = filters.ChoiceFilter(choices=[(name, name) for name in STATUSES], method="with_status")
    code = filters.CharFilter(help_text="The act number.")

    def with_status(self, rows: QuerySet[Any], name: str, status: str) -> QuerySet[Any]:
        return rows.filter(STATUSES[status][1])


@requires(Ability.READ, to_change=DamageReport.ability)
class DamageReportViewSet(UpsertViewSet[DamageReport], PhotosViewSet[DamageReport]):
    """Damages whose section is not known. One needs a `place`, a `note` or a point."""

    queryset = DamageReport.objects.select_related("network")
    serializer_class = DamageReportSerializer
    filterset_class = DamageReportFilter
    natural_key = ("network", "code")

    @extend_schema(request=PlaceReportSerializer)
    @action(detail=True, methods=["post"], access=requires(Ability.PLAN))
    def place(self, request: Request, pk: str) -> Response:
        """Make it a damage of that section. One that is placed already is refused with 409."""
        report, asked = self.get_object(), valid_body(PlaceReportSerializer, request)
        section = report.network.sections.filter(code=asked["section"]).first()
        if section is None:
            raise serializers.ValidationError({"section": [_("This network has no section with that code.")]})
        with as_field_errors():
            placing.place(report, section, asked.get("position"), asked.get("version"))
        return Response(self.get_serializer(self.get_object()).data)

    @extend_schema(request=DismissReportSerializer)
    @action(detail=True, methods=["post"], access=requires(Ability.PLAN))
    def dismiss(self, request: Request, pk: str) -> Response:
        """Take it out of the queue, with a reason."""
        report, asked = self.get_object(), valid_body(DismissReportSerializer, request)
        placing.dismiss(report, asked["reason"], asked.get("version"))
        return Response(self.get_serializer(self.get_object()).data)


router = routers.SimpleRouter()
router.register("damage-reports", DamageReportViewSet, "damage-report")
urlpatterns = router.urls
