from typing import Any

import django_filters
from django.db.models import Exists, QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from decision_support.equipment import versions
from decision_support.equipment.api.serializers import (
    BreakerConditionSerializer,
    BreakerModelChoiceSerializer,
    BreakerModelSerializer,
    BreakerTuningSerializer,
)
from decision_support.equipment.definitions import model_from
from decision_support.equipment.fleet import FleetFilter, ranked_fleet
from decision_support.equipment.models import Condition, ModelVersion, Origin, PendingChange
from decision_support.equipment.references import FIELDS, stored_references
from decision_support.equipment.tuning import start_tuning
from network.breakers.models import BreakerType
from network.common.access import Ability, requires
from network.common.api import valid_body
from network.history.api.serializers import as_field_errors
from network.history.models import Source
from network.jobs.api import JobSerializer


class ConditionFilter(FleetFilter):
    breaker = django_filters.CharFilter("breaker__code")


@requires(Ability.READ)
class ConditionViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[Condition]):
    """Breakers in service, the likeliest to fail first. `basis` says what `probability` is."""

    serializer_class = BreakerConditionSerializer
    filterset_class = ConditionFilter

    def get_queryset(self) -> QuerySet[Condition]:
        return ranked_fleet().annotate(stale=Exists(PendingChange.objects.all()))


@requires(Ability.READ, to_change=Ability.PLAN)
class ModelViewSet(viewsets.GenericViewSet[ModelVersion]):
    queryset = ModelVersion.objects.none()
    serializer_class = BreakerModelSerializer
    filter_backends = []

    @extend_schema(parameters=[OpenApiParameter("type", str, description="The name of a breaker type.")])
    def list(self, request: Request) -> Response:
        """Every version of each type's fuzzy model, the newest first."""
        types = BreakerType.objects.all()
        if name := request.query_params.get("type"):
            types = types.filter(name=name)
        every: Any = versions.versions_of(*types)
        return self.get_paginated_response(self._shown(self.paginate_queryset(every), many=True))

    def create(self, request: Request) -> Response:
        """Store an expert's model as a new version. It is not used until it is activated."""
        given = valid_body(BreakerModelSerializer, request)
        model = model_from(given["definition"])
        added = versions.add_version(given["type"], model, Origin.EXPERT, note=given.get("note", ""))
        return Response(self._shown(added), status.HTTP_201_CREATED)

    @extend_schema(request=BreakerModelChoiceSerializer, responses={201: BreakerModelSerializer})
    @action(detail=False, methods=["post"])
    def cluster(self, request: Request) -> Response:
        """Make a new version with input terms from fuzzy c-means on the type's breakers."""
        with as_field_errors():
            added = versions.add_clustered_version(
                valid_body(BreakerModelChoiceSerializer, request)["version"]
            )
        return Response(self._shown(added), status.HTTP_201_CREATED)

    @extend_schema(request=BreakerTuningSerializer, responses={202: JobSerializer})
    @action(detail=False, methods=["post"])
    def tune(self, request: Request) -> Response:
        """Start a job that tunes a version. Its result has the new version's number and its errors."""
        given = valid_body(BreakerTuningSerializer, request)
        rows = [[row[field.name] for field in FIELDS] for row in given["references"]]
        with as_field_errors():
            job = start_tuning(
                given["version"], stored_references(given["name"], rows), request.user, Source.API
            )
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=BreakerModelChoiceSerializer, responses=BreakerModelSerializer)
    @action(detail=False, methods=["post"])
    def activate(self, request: Request) -> Response:
        """Put a version in use. The fleet is then ranked again."""
        return Response(
            self._shown(versions.activate(valid_body(BreakerModelChoiceSerializer, request)["version"]))
        )

    def _shown(self, shown: Any, many: bool = False) -> Any:
        active = {version.type_id: version.number for version in versions.activated_versions()}
        return BreakerModelSerializer(shown, many=many, context={"active": active}).data
