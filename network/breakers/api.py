import django_filters
from rest_framework import routers

from network.breakers.filters import BreakerFilter, LogFilter
from network.breakers.forms import BreakerForm, BreakerTypeForm
from network.breakers.models import Breaker, BreakerType, LogEntry
from network.common.access import Ability, requires
from network.history.api import BOOKKEEPING, NaturalKey, RecordSerializer, UpsertViewSet


class BreakerTypeSerializer(RecordSerializer[BreakerType]):
    class Meta:
        model = BreakerType
        fields = [*BOOKKEEPING, *BreakerTypeForm.Meta.fields]


class BreakerSerializer(RecordSerializer[Breaker]):
    type = NaturalKey("name", queryset=BreakerType.objects.all())

    class Meta:
        model = Breaker
        fields = [*BOOKKEEPING, *BreakerForm.Meta.fields, "simulated"]


class BreakerLogEntrySerializer(RecordSerializer[LogEntry]):
    breaker = NaturalKey("code", queryset=Breaker.objects.select_related("type"))

    class Meta:
        model = LogEntry
        fields = [
            *BOOKKEEPING,
            "breaker",
            "code",
            "date",
            "kind",
            "count",
            "current",
            "mechanical_wear",
            "switching_wear",
            "note",
        ]


class BreakerApiFilter(BreakerFilter):
    code = django_filters.CharFilter()
    in_service = django_filters.BooleanFilter()


@requires(Ability.READ, to_change=Ability.PLAN)
class BreakerTypeViewSet(UpsertViewSet[BreakerType]):
    """Types of circuit breaker. Voltages are in kV and currents in kA."""

    queryset = BreakerType.objects.all()
    serializer_class = BreakerTypeSerializer
    filterset_fields = ["name"]
    natural_key = ("name",)


@requires(Ability.READ, to_change=Ability.PLAN)
class BreakerViewSet(UpsertViewSet[Breaker]):
    """The register of circuit breakers. The wears are those before the first entry of the log."""

    queryset = Breaker.objects.select_related("type")
    serializer_class = BreakerSerializer
    filterset_class = BreakerApiFilter


@requires(Ability.READ, to_change=Ability.RECORD)
class LogEntryViewSet(UpsertViewSet[LogEntry]):
    """Breakers' no-load operations, interruptions (in kA), overhauls and experts' estimates of wear."""

    queryset = LogEntry.objects.select_related("breaker__type")
    serializer_class = BreakerLogEntrySerializer
    filterset_class = LogFilter


router = routers.SimpleRouter()
router.register("breaker-types", BreakerTypeViewSet)
router.register("breakers", BreakerViewSet)
router.register("breaker-log", LogEntryViewSet)
urlpatterns = router.urls
