"""A plan's projects, and what a client can do to them."""

from typing import Any

import django_filters as filters
from django.db.models import Prefetch
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from decision_support.planning import explaining, project_actions
from decision_support.planning.api.serializers import LARGEST_ID, DoneSerializer
from decision_support.planning.api.views import ItemViewSet, RefusalsAsConflicts, planners_change, whole
from decision_support.planning.models import Line, Project
from network.common.api import StrictSerializer, valid_body
from network.history.api.serializers import as_field_errors
from network.jobs.api import JobSerializer
from network.jobs.models import Job


class PlanProjectSerializer(serializers.ModelSerializer[Project]):
    scenario = serializers.IntegerField(source="plan.scenario_id")
    name = serializers.CharField(source="__str__")
    sections = serializers.SlugRelatedField[Line]("code", source="lines", many=True, read_only=True)
    reason = serializers.SerializerMethodField()
    done = serializers.IntegerField(help_text="How many of its sections have been replaced.")

    class Meta:
        model = Project
        fields = [
            *("id", "scenario", "number", "name", "year", "sections", "district", "length", "cost", "job"),
            *("saving", "savings", "damages_avoided", "reason", "pinned", "firm", "done"),
        ]
        extra_kwargs = {
            "cost": {"help_text": "With the job price."},
            "savings": {"help_text": "What it would save if done in each year of the plan."},
            "firm": {"help_text": "It pays by the plan's end at every rate and cost of a damage tried."},
        }

    def get_reason(self, project: Project) -> str:
        figures = project.plan.figures
        return explaining.reason_for(project, figures.basis.currency, for_a_goal=bool(figures.aim))


class ProjectDropSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=300, required=False, allow_blank=True)


class ProjectMoveSerializer(ProjectDropSerializer):
    year = serializers.IntegerField()


class ProjectSplitSerializer(ProjectDropSerializer):
    sections = serializers.ListField(child=serializers.CharField(), help_text="The codes of those that go.")
    year = serializers.IntegerField(allow_null=True, help_text="Where they go; null takes them out.")


class ProjectJoinSerializer(ProjectDropSerializer):
    project = serializers.IntegerField(
        min_value=1, max_value=LARGEST_ID, help_text="The id of the neighbour to whose year it moves."
    )


class ProjectFilter(filters.FilterSet):
    network = filters.CharFilter("plan__scenario__network__name")
    scenario = whole("plan__scenario")
    year = whole("year")


def _solving(job: Job) -> Response:
    return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)


def _change(body: type[StrictSerializer]) -> Any:
    schema, post = extend_schema(request=body, responses={202: JobSerializer}), action(["post"], detail=True)
    return lambda method: schema(post(method))


@planners_change
class ProjectViewSet(RefusalsAsConflicts, viewsets.ReadOnlyModelViewSet[Project]):
    """The projects of solved scenarios. A change pins sections and solves again, which gives new ids."""

    queryset = Project.objects.with_progress().prefetch_related(
        "plan", Prefetch("lines", Line.objects.only("code", "project").order_by("pk"))
    )
    serializer_class = PlanProjectSerializer
    filterset_class = ProjectFilter
    lookup_value_regex = ItemViewSet.lookup_value_regex

    @_change(ProjectMoveSerializer)
    def move(self, request: Request, pk: str) -> Response:
        """Fix a draft's project to another year."""
        body = valid_body(ProjectMoveSerializer, request)
        return _solving(project_actions.move(self.get_object(), user=request.user, **body))

    @_change(ProjectSplitSerializer)
    def split(self, request: Request, pk: str) -> Response:
        """Fix some of its sections to another year, and the rest to its own."""
        body = valid_body(ProjectSplitSerializer, request)
        return _solving(project_actions.split(self.get_object(), user=request.user, **body))

    @_change(ProjectJoinSerializer)
    def join(self, request: Request, pk: str) -> Response:
        """Do it with a project that it touches or shares a street with."""
        project, body = self.get_object(), valid_body(ProjectJoinSerializer, request)
        other = get_object_or_404(project.plan.projects.all(), pk=body.pop("project"))
        return _solving(project_actions.join(project, other, request.user, **body))

    @_change(ProjectDropSerializer)
    def drop(self, request: Request, pk: str) -> Response:
        """Exclude its sections."""
        body = valid_body(ProjectDropSerializer, request)
        return _solving(project_actions.drop(self.get_object(), request.user, **body))

    @extend_schema(request=DoneSerializer)
    @action(detail=True, methods=["post"])
    def done(self, request: Request, pk: str) -> Response:
        """Record the replacement of all its sections. The plan must be approved."""
        with as_field_errors():
            project_actions.mark_done(self.get_object(), **valid_body(DoneSerializer, request))
        return Response(self.get_serializer(self.get_object()).data)
