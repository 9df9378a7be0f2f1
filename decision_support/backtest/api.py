from typing import Any

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import routers, serializers, status, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from decision_support.backtest.jobs import backtests, start_backtest
from decision_support.backtest.years import check_years
from network.common.access import Ability, requires
from network.jobs.api import JobSerializer
from network.jobs.models import Job
from network.pipes.models import Network


class NewBacktestSerializer(serializers.Serializer[Any]):
    network = serializers.SlugRelatedField[Network](slug_field="name", queryset=Network.objects.all())
    train_to = serializers.IntegerField(help_text="The cut: the last year that the fits may see.")
    test_to = serializers.IntegerField(help_text="The last year of the test.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        check_years(**attrs)
        return attrs


class BacktestSerializer(JobSerializer):
    train_to = serializers.IntegerField(source="params.train_to", read_only=True)
    test_to = serializers.IntegerField(source="params.test_to", read_only=True)

    class Meta(JobSerializer.Meta):
        fields = [*JobSerializer.Meta.fields, "train_to", "test_to"]


class BacktestFilter(filters.FilterSet):
    network = filters.CharFilter(method="of_network", help_text="The network's name.")

    def of_network(self, queryset: QuerySet[Job], name: str, value: str) -> QuerySet[Job]:
        network = Network.objects.filter(name=value).first()
        return queryset.filter(params__network=network.pk) if network else queryset.none()


@requires(Ability.READ, to_change=Ability.PLAN)
class BacktestViewSet(viewsets.ReadOnlyModelViewSet[Job]):
    """Backtests of the forecast. `result` is null until `status` is `done`; a failure is in `message`."""

    queryset = backtests()
    serializer_class = BacktestSerializer
    filterset_class = BacktestFilter

    @extend_schema(request=NewBacktestSerializer, responses={202: BacktestSerializer})
    def create(self, request: Request) -> Response:
        """Start a backtest in the background."""
        asked = NewBacktestSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        job = start_backtest(user=request.user, **asked.validated_data)
        return Response(BacktestSerializer(job).data, status.HTTP_202_ACCEPTED)


router = routers.SimpleRouter()
router.register("backtests", BacktestViewSet, basename="backtest")
urlpatterns = router.urls
