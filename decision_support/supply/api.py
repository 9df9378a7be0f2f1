from functools import cached_property
from typing import Any

import django_filters as filters
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import routers, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from decision_support.supply.answers import Answers
from decision_support.supply.forms import SupplySettingsForm
from decision_support.supply.models import Rates, SupplySettings
from network.common.access import Ability, requires
from network.history.api import BOOKKEEPING, RecordViewSet
from network.pipes.filters import OfNetwork
from network.pipes.models import Section
from network.topology.api import OfNetworkSerializer
from network.topology.models import Node, NodeKind
from reliability.supply.losses import Known


def _figure(help_text: str) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=help_text)


def _codes(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text)


class SupplySettingsSerializer(OfNetworkSerializer[SupplySettings]):
    class Meta:
        model = SupplySettings
        fields = [*BOOKKEEPING, "network", *SupplySettingsForm.Meta.fields]


class OutageSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(help_text="The section's.")
    network = serializers.CharField()
    section = serializers.CharField()
    stale = serializers.BooleanField(help_text="The records have changed, and a worker is recomputing.")
    known = serializers.ChoiceField([x.name.lower() for x in Known], help_text="Where the loss comes from.")
    segment = serializers.IntegerField(
        allow_null=True, help_text="A label: equal for sections shut together."
    )
    load_cut = _figure("In the network's unit of load. Null is unknown, not none.")
    consumers_cut = serializers.IntegerField(allow_null=True)
    hours = _figure("To restore supply.")
    cost = _figure("Of the supply lost to one damage that breaks in service. 0 until it is priced.")


class IsolationSerializer(OutageSerializer):
    valves = _codes("To shut.")
    sources = _codes("To stop, because no valve parts them from the section.")
    consumers = _codes("Cut off.")


class ConsumerSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(help_text="The node's.")
    network = serializers.CharField()
    consumer = serializers.CharField()
    stale = serializers.BooleanField()
    supplied = serializers.BooleanField(help_text="Whether a source reaches it.")
    rates = serializers.ChoiceField(Rates.values, allow_null=True)
    p0 = _figure("The share of time in which no section of the network is under repair.")
    availability = _figure("K. Null with no source, or until the supply settings have a climate.")
    reliability = _figure("P. Null likewise.")
    within_norms = serializers.BooleanField(allow_null=True)


class ByCode(OfNetwork):
    code = filters.CharFilter(help_text="The exact code.")


@requires(Ability.READ, to_change=Ability.PLAN)
class SupplySettingsViewSet(RecordViewSet[SupplySettings]):
    """At most one for each network: the prices of lost supply, the climate and the method's constants."""

    queryset = SupplySettings.objects.select_related("network")
    serializer_class = SupplySettingsSerializer
    filterset_class = OfNetwork


class AnsweringViewSet(viewsets.ReadOnlyModelViewSet[Any]):
    lookup_value_regex = "[0-9]{1,18}"
    filterset_class = ByCode

    @cached_property
    def answers(self) -> Answers:
        return Answers()

    def answer(self, record: Any) -> dict[str, Any]:
        raise NotImplementedError

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        if args:
            args = (list(map(self.answer, args[0])) if kwargs.get("many") else self.answer(args[0]),)
        return super().get_serializer(*args, **kwargs)


@requires(Ability.READ)
class OutageViewSet(AnsweringViewSet):
    """What each section's failure cuts off. This is connectivity, not hydraulics."""

    queryset = Section.objects.select_related("network").defer("geometry").order_by("pk")
    serializer_class = OutageSerializer

    def answer(self, record: Section) -> dict[str, Any]:
        return self.answers.loss(record)

    @extend_schema(
        parameters=[OpenApiParameter("stuck", str, many=True, description="A valve that will not close.")],
        responses=IsolationSerializer,
    )
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Also the valves to shut and the consumers cut off, by their codes."""
        section = self.get_object()
        codes = {serializers.CharField().run_validation(x) for x in request.query_params.getlist("stuck")}
        stuck = dict(section.network.valves.filter(code__in=codes).values_list("code", "pk"))
        if codes - stuck.keys():
            raise serializers.ValidationError({"stuck": [_("This network has no valve with that code.")]})
        return Response(IsolationSerializer(self.answers.isolation(section, list(stuck.values()))).data)


@requires(Ability.READ)
class ConsumerViewSet(AnsweringViewSet):
    """Each consumer's reliability of supply, by the network's supply settings. No compliance is claimed."""

    queryset = Node.objects.filter(kind=NodeKind.CONSUMER).select_related("network").order_by("pk")
    serializer_class = ConsumerSerializer

    def answer(self, record: Node) -> dict[str, Any]:
        return self.answers.reliability(record)


router = routers.SimpleRouter()
router.register("supply-settings", SupplySettingsViewSet, "supply-settings")
router.register("outages", OutageViewSet, "outage")
router.register("consumer-reliability", ConsumerViewSet, "consumer-reliability")
urlpatterns = router.urls
