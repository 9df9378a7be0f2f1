import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import django_filters
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import exceptions, mixins, parsers, routers, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.validators import ProhibitSurrogateCharactersValidator

from decision_support.studies import exports, running
from decision_support.studies.kinds import KINDS
from decision_support.studies.models import Kind, Study
from decision_support.studies.selection_forms import FilesSelection, RecordsSelection, as_given
from network.common.access import Ability, requires
from network.common.spreadsheets import XLSX_TYPE, xlsx_response
from network.history.models import Source
from network.history.record import EditConflict
from network.jobs.models import Status
from network.pipes.models import Network


@extend_schema_field(OpenApiTypes.OBJECT)
class Options(serializers.JSONField):
    """An object; in a multipart request, its JSON text."""

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(value := super().to_internal_value(data), dict):
            raise serializers.ValidationError(_("Give a JSON object."))
        ProhibitSurrogateCharactersValidator()(json.dumps(value, ensure_ascii=False))
        return value


class StudySummarySerializer(serializers.ModelSerializer[Study]):
    network = serializers.CharField(source="network.name", allow_null=True, read_only=True)
    status = serializers.ChoiceField(Status.choices, read_only=True)

    class Meta:
        model = Study
        fields = [
            "id",
            "name",
            "kind",
            "network",
            "source",
            "simulated",
            "status",
            "problem",
            "job",
            "version",
            "created_at",
        ]
        read_only_fields = fields


class StudySerializer(StudySummarySerializer):
    selection = serializers.SerializerMethodField()
    settings = Options(read_only=True)
    result = Options(
        read_only=True, allow_null=True, help_text="What the study's command prints with --json."
    )

    class Meta(StudySummarySerializer.Meta):
        fields = [*StudySummarySerializer.Meta.fields, "selection", "settings", "result"]

    def get_selection(self, study: Study) -> dict[str, Any]:
        return as_given(study.selection)


class NewStudySerializer(serializers.Serializer[Study]):
    kind = serializers.ChoiceField(Kind.choices)
    name = serializers.CharField(max_length=200, default="", allow_blank=True)
    network = serializers.CharField(required=False, help_text="A network's name. Give this or files.")
    files = serializers.ListField(child=serializers.FileField(), required=False)
    mileage = serializers.FileField(required=False, help_text="For a life-cycle study of files.")
    selection = Options(default=dict, help_text="Which sections, or which rows of the files, to take.")
    settings = Options(default=dict, help_text="The settings of this kind of study.")

    def validate_network(self, name: str) -> Network:
        if network := Network.objects.filter(name=name).first():
            return network
        raise serializers.ValidationError(_("There is no network of that name."))

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("network" in attrs) == bool(attrs.get("files")):
            raise serializers.ValidationError({"network": _("Give either a network or files.")})
        if "mileage" in attrs and ("network" in attrs or attrs["kind"] != Kind.LIFE_CYCLE):
            raise serializers.ValidationError({"mileage": _("Only a life-cycle study of files takes this.")})
        return attrs


class StudyChangeSerializer(serializers.Serializer[Study]):
    name = serializers.CharField(max_length=200, required=False)
    settings = Options(required=False, help_text="Replaces all the settings, and reworks the saved inputs.")
    version = serializers.IntegerField(
        required=False, help_text="The version that you read; a stale one gets 409."
    )


class StudyFilter(django_filters.FilterSet):
    network = django_filters.CharFilter("network__name")

    class Meta:
        model = Study
        fields = ["kind", "network"]


@contextmanager
def _errors_under(field: str) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise serializers.ValidationError(
            {
                field: serializers.as_serializer_error(error)
                if hasattr(error, "error_dict")
                else error.messages
            }
        ) from None


@requires(Ability.READ, to_change=Ability.PLAN)
class StudyViewSet(mixins.DestroyModelMixin, viewsets.ReadOnlyModelViewSet[Study]):
    """Studies of competing risks, life-cycle hazard and lifetimes."""

    filterset_class = StudyFilter
    parser_classes = [parsers.JSONParser, parsers.MultiPartParser]

    def get_queryset(self) -> QuerySet[Study]:
        studies = Study.objects.select_related("network", "job").defer("inputs")
        return studies.defer("result") if self.action == "list" else studies

    def perform_destroy(self, instance: Study) -> None:
        running.delete(instance, Source.API, self.request.user)

    def get_serializer_class(self) -> type[serializers.BaseSerializer[Study]]:
        return StudySummarySerializer if self.action == "list" else StudySerializer

    @extend_schema(request=NewStudySerializer, responses={201: StudySerializer})
    @transaction.atomic
    def create(self, request: Request) -> Response:
        """Start a study. A short one comes back with its result; poll a long one until its status is done."""
        given = NewStudySerializer(data=request.data)
        given.is_valid(raise_exception=True)
        data = given.validated_data
        kind, network = data["kind"], data.get("network")
        with _errors_under("settings"):
            settings = KINDS[kind].settings_form.checked(data["settings"])
        with _errors_under("selection"):
            if network:
                selection = RecordsSelection.checked(data["selection"], kind=kind, network=network)
            else:
                selection = FilesSelection.checked(data["selection"], kind=kind)
        with _errors_under("files"):
            uploads = running.uploaded(data.get("files", []), data.get("mileage"))
        source = network or [upload.name for upload in uploads]
        study = running.new_study(
            kind, data["name"], source, selection=selection, settings=settings, created_by=request.user
        )
        running.start(study, uploads)
        if study.problem:
            field = "settings" if study.inputs else "selection" if network else "files"
            raise serializers.ValidationError({field: study.problem.splitlines()})
        return Response(StudySerializer(study).data, 201)

    @extend_schema(request=StudyChangeSerializer, responses={200: StudySerializer, 409: OpenApiTypes.OBJECT})
    @transaction.atomic
    def partial_update(self, request: Request, pk: str) -> Response:
        """Rename a study, or change its settings."""
        study = self.get_object()
        given = StudyChangeSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        data = given.validated_data
        try:
            if data.get("version", study.version) != study.version:
                raise EditConflict
            if "settings" in data:
                with _errors_under("settings"):
                    running.adjust(
                        study, KINDS[study.kind].settings_form.checked(data["settings"]), request.user
                    )
        except EditConflict as conflict:
            return Response({"detail": str(conflict)}, 409)
        if "name" in data:
            study.name = data["name"]
            study.save(update_fields=["name"])
        return Response(StudySerializer(study).data)

    @extend_schema(responses={(200, XLSX_TYPE): OpenApiTypes.BINARY})
    @action(detail=True)
    def export(self, request: Request, pk: str) -> HttpResponse:
        """The study as an Excel workbook, its inputs included."""
        study = self.get_object()
        if study.result is None:
            raise exceptions.NotFound(_("The study has no result."))
        return xlsx_response(exports.sheets(study), study.name)


router = routers.SimpleRouter()
router.register("studies", StudyViewSet, basename="study")
urlpatterns = router.urls
