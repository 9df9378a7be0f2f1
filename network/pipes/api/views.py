from typing import Any

import django_filters as filters
from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from network.common.access import Ability, requires
from network.common.api import valid_body
from network.history.api import RecordViewSet, UpsertViewSet
from network.pipes import splitting
from network.pipes.api import serializers
from network.pipes.api.photos import PhotosViewSet
from network.pipes.filters import FILTERS
from network.pipes.models import Damage, Diagnostic, InsertRepair, Network, Replacement, Section, Treatment
from network.pipes.models.damage import bring_inserts_along


def _filters_of(model: Any) -> type[filters.FilterSet]:
    """The filters of the model's page, where the address names the network."""
    network = filters.CharFilter("network__name", label="The network's name.")
    return type(f"{model.__name__}ApiFilter", (FILTERS[model],), {"network": network})


@requires(Ability.READ, to_change=Ability.PLAN)
class NetworkViewSet(RecordViewSet[Network]):
    """Networks, with the years in which their damage logs are complete."""

    queryset = Network.objects.all()
    serializer_class = serializers.NetworkSerializer
    filterset_fields = ["name", "medium"]


@requires(Ability.READ, to_change=Ability.PLAN)
class SectionViewSet(UpsertViewSet[Section]):
    """Sections. Lengths are in metres and diameters in millimetres."""

    queryset = Section.objects.select_related("network")
    serializer_class = serializers.SectionSerializer
    filterset_class = _filters_of(Section)
    natural_key = ("network", "code")

    @extend_schema(request=serializers.SplitSerializer, responses=serializers.SectionSerializer(many=True))
    @action(detail=True, methods=["post"], pagination_class=None, filter_backends=[])
    def split(self, request: Request, pk: str) -> Response:
        """Cut the section into parts, and answer with them from its start to its end.

        The longest keeps the id and the code. Records follow their positions. The History page can undo this.
        """
        section, asked = self.get_object(), valid_body(serializers.SplitSerializer, request)
        try:
            parts = splitting.split(section, asked["positions"], asked.get("version"))
        except ValidationError as error:
            raise exceptions.ValidationError({"positions": error.messages}) from error
        return Response(self.get_serializer(parts, many=True).data)


def _events(model: Any, *related: str) -> Any:
    return model.objects.select_related("network", "section", *related).defer("section__geometry")


@requires(Ability.READ, to_change=Damage.ability)
class DamageViewSet(UpsertViewSet[Damage], PhotosViewSet[Damage]):
    """Damages. `code` is the act number: it is optional, and unique in a network."""

    queryset = _events(Damage, "insert")
    serializer_class = serializers.DamageSerializer
    filterset_class = _filters_of(Damage)
    natural_key = ("network", "code")

    def save_many(self, added: list[Damage], changed: list[Damage]) -> None:
        super().save_many(added, changed)
        bring_inserts_along([damage.pk for damage in changed])


@requires(Ability.READ, to_change=InsertRepair.ability)
class InsertViewSet(UpsertViewSet[InsertRepair]):
    """Local insert repairs."""

    queryset = _events(InsertRepair, "damage")
    serializer_class = serializers.InsertSerializer
    filterset_class = _filters_of(InsertRepair)
    natural_key = ("network", "code")


@requires(Ability.READ, to_change=Diagnostic.ability)
class DiagnosticViewSet(UpsertViewSet[Diagnostic]):
    """Pressure tests and surveys."""

    queryset = _events(Diagnostic)
    serializer_class = serializers.DiagnosticSerializer
    filterset_class = _filters_of(Diagnostic)
    natural_key = ("network", "code")


@requires(Ability.READ, to_change=Replacement.ability)
class ReplacementViewSet(UpsertViewSet[Replacement]):
    """Replacements of whole sections. Each starts its section's new life."""

    queryset = _events(Replacement)
    serializer_class = serializers.ReplacementSerializer
    filterset_class = _filters_of(Replacement)
    natural_key = ("network", "code")


@requires(Ability.READ, to_change=Treatment.ability)
class TreatmentViewSet(UpsertViewSet[Treatment]):
    """Lining, cathodic protection and other work that protects a pipe from its date on."""

    queryset = _events(Treatment)
    serializer_class = serializers.TreatmentSerializer
    filterset_class = _filters_of(Treatment)
    natural_key = ("network", "code")
