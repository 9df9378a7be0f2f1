from rest_framework import routers, serializers, viewsets

from network.common.access import Ability, requires
from network.jobs.models import Job


class JobSerializer(serializers.ModelSerializer[Job]):
    class Meta:
        model = Job
        fields = [
            "id",
            "kind",
            "status",
            "progress",
            "message",
            "result",
            "created_at",
            "started_at",
            "finished_at",
        ]
        read_only_fields = fields


@requires(Ability.READ)
class JobViewSet(viewsets.ReadOnlyModelViewSet[Job]):
    """Background work: imports, plans, backtests, studies and tuning."""

    queryset = Job.objects.all()
    serializer_class = JobSerializer
    filterset_fields = ["kind", "status"]


router = routers.SimpleRouter()
router.register("jobs", JobViewSet)
urlpatterns = router.urls
