"""Results in the API. A new run may appear between two pages; each row names the run that it is from."""

import django_filters as filters
from django.db.models import Max, QuerySet
from rest_framework import routers, serializers, viewsets

from decision_support.assessment.models import Result, Run
from decision_support.assessment.status import status_of
from decision_support.priorities.filters import ResultFilter
from decision_support.priorities.table import SORT_FIELDS, in_order
from network.common.access import Ability, requires
from network.pipes.filters import OfNetwork


def _current_run_ids() -> list[int]:
    newest = Run.objects.filter(format__in=Run.READABLE).values("network").annotate(newest=Max("pk"))
    return [row["newest"] for row in newest]


class AssessmentSerializer(serializers.ModelSerializer[Result]):
    network = serializers.CharField(source="run.network.name")
    section = serializers.CharField(source="section.code")
    section_id = serializers.IntegerField()
    method = serializers.CharField(source="run.method")
    attributes = serializers.DictField(source="section.attributes")
    first_year = serializers.IntegerField(
        source="run.first_year", allow_null=True, help_text="The earliest year that the run advises."
    )

    class Meta:
        model = Result
        exclude = ["id"]


class AssessmentFilter(ResultFilter):
    network = filters.CharFilter("run__network__name", help_text="The network's name.")
    section = filters.CharFilter("section__code", help_text="The section's code.")
    sort = filters.ChoiceFilter(
        method="sorted_by", choices=[(sign + name,) * 2 for name in SORT_FIELDS for sign in ("", "-")]
    )

    def sorted_by(self, results: QuerySet[Result], name: str, sort: str) -> QuerySet[Result]:
        return in_order(results, sort)


@requires(Ability.READ)
class AssessmentViewSet(viewsets.ReadOnlyModelViewSet[Result]):
    """The replacement list: each section in service, by rank. `sort=priority` gives the advised order."""

    queryset = Result.objects.none()
    serializer_class = AssessmentSerializer
    filterset_class = AssessmentFilter
    lookup_field = "section_id"

    def get_queryset(self) -> QuerySet[Result]:
        results = Result.objects.filter(run__in=_current_run_ids()).select_related("section", "run__network")
        bulky = ("section__geometry", "run__assumptions")
        return results.defer(*bulky).order_by("run_id", "rank", "pk")


class RunSerializer(serializers.ModelSerializer[Run]):
    network = serializers.CharField(source="network.name")
    stale = serializers.SerializerMethodField(help_text="A newer run is on its way.")
    example_prices = serializers.SerializerMethodField()

    class Meta:
        model = Run
        exclude = ["format"]

    def get_stale(self, run: Run) -> bool:
        status = status_of(run.network)
        return status.stale or status.run != run

    def get_example_prices(self, run: Run) -> bool:
        return status_of(run.network).example_prices


@requires(Ability.READ)
class RunViewSet(viewsets.ReadOnlyModelViewSet[Run]):
    """Each network's current run, with the method, settings and prices behind its assessments."""

    queryset = Run.objects.none()
    serializer_class = RunSerializer
    filterset_class = OfNetwork

    def get_queryset(self) -> QuerySet[Run]:
        runs = Run.objects.filter(pk__in=_current_run_ids()).select_related("network")
        return runs.order_by("network__name")


router = routers.SimpleRouter()
router.register("assessments", AssessmentViewSet, "assessment")
router.register("assessment-runs", RunViewSet, "assessment-run")
urlpatterns = router.urls
