from typing import Any, TypeVar

import django_filters as filters
from rest_framework import routers, serializers

from network.common.access import Ability, requires
from network.history.api import BOOKKEEPING, RecordSerializer, RecordViewSet, UpsertViewSet
from network.history.record import Record
from network.pipes.api.serializers import EventSerializer, network_by_name, refuse_another_network
from network.pipes.filters import OfNetwork
from network.topology.filters import NodeFilter, ValveFilter
from network.topology.models import Node, TopologySettings, Valve

R = TypeVar("R", bound=Record)


class OfNetworkSerializer(RecordSerializer[R]):
    network = network_by_name()

    def build(self, stored: Any, values: dict[str, Any]) -> R:
        refuse_another_network(stored, values)
        return super().build(stored, values)


class NodeSerializer(OfNetworkSerializer[Node]):
    class Meta:
        model = Node
        fields = [*BOOKKEEPING, "network", "code", "kind", "name", "load", "category", "joined_to"]
        fields += ["longitude", "latitude"]


class ValveSerializer(EventSerializer[Any]):
    warnings = serializers.ListField(child=serializers.CharField(), read_only=True)

    class Meta:
        model = Valve
        fields = [
            *BOOKKEEPING,
            "network",
            "code",
            "section",
            "section_id",
            "node",
            "end",
            "status",
            "from_model",
            "warnings",
        ]


class TopologySettingsSerializer(OfNetworkSerializer[TopologySettings]):
    class Meta:
        model = TopologySettings
        fields = [*BOOKKEEPING, "network", "load_unit", "tolerance"]


class NodeApiFilter(NodeFilter):
    network = filters.CharFilter("network__name", label="The network's name.")


class ValveApiFilter(ValveFilter):
    network = filters.CharFilter("network__name", label="The network's name.")


@requires(Ability.READ, to_change=Ability.PLAN)
class NodeViewSet(UpsertViewSet[Node]):
    """Sources, consumers and junctions. Sections name them by `code` in `start_node` and `end_node`."""

    queryset = Node.objects.select_related("network")
    serializer_class = NodeSerializer
    filterset_class = NodeApiFilter
    natural_key = ("network", "code")


@requires(Ability.READ, to_change=Ability.PLAN)
class ValveViewSet(UpsertViewSet[Valve]):
    """Valves. Each parts its section from `node`, or from the node at `end` where nodes have no names."""

    queryset = Valve.objects.select_related("network", "section").defer("section__geometry")
    serializer_class = ValveSerializer
    filterset_class = ValveApiFilter
    natural_key = ("network", "code")


@requires(Ability.READ, to_change=Ability.PLAN)
class TopologySettingsViewSet(RecordViewSet[TopologySettings]):
    """At most one for each network. Without it loads have no unit, and lines' ends join within 0.5 m."""

    queryset = TopologySettings.objects.select_related("network")
    serializer_class = TopologySettingsSerializer
    filterset_class = OfNetwork


router = routers.SimpleRouter()
router.register("nodes", NodeViewSet)
router.register("valves", ValveViewSet)
router.register("topology-settings", TopologySettingsViewSet, "topology-settings")
urlpatterns = router.urls
