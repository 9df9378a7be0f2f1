from typing import Any

import django_filters as filters
from django.db.models import Prefetch, QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from decision_support.planning import actions, workbook
from decision_support.planning.api.results import PlanDiagnosticSerializer, PlanItemSerializer, PlanSerializer
from decision_support.planning.api.serializers import (
    ApprovalSerializer,
    CopySerializer,
    DecisionSerializer,
    DoneSerializer,
    PinSerializer,
    ScenarioSerializer,
    StreetPinSerializer,
    WithdrawSerializer,
)
from decision_support.planning.freshness import changes_since
from decision_support.planning.models import Decision, Line, Pin, Plan, Scenario, StreetPin
from decision_support.planning.refusals import Refusal
from decision_support.planning.terms import is_outdated
from network.common.access import Ability, requires
from network.common.api import valid_body
from network.common.filters import WholeFilter
from network.common.spreadsheets import XLSX_TYPE
from network.history.api import RecordViewSet
from network.history.api.serializers import as_field_errors
from network.history.api.views import Conflict
from network.jobs.api import JobSerializer
from network.pipes.filters import OfNetwork

planners_change = requires(Ability.READ, to_change=Ability.PLAN)
_NO_EDITS = ["get", "post", "delete", "head", "options"]


def whole(field: str) -> filters.Filter:
    return WholeFilter(field_name=field, min_value=0, max_value=2**31 - 1)


@planners_change
class ScenarioViewSet(RecordViewSet[Scenario]):
    """Budgets to plan for. An approved scenario refuses every change with 409."""

    queryset = Scenario.objects.select_related("network", "attempt__job", "approved_by").prefetch_related(
        "withdrawals__approved_by", "withdrawals__created_by"
    )
    serializer_class = ScenarioSerializer
    filterset_class = OfNetwork

    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Delete a draft with its pins and its plan."""
        with actions.draft(self.get_object().pk):
            return super().destroy(request, *args, **kwargs)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=True, methods=["post"])
    def solve(self, request: Request, pk: str) -> Response:
        """Start solving. Follow the job, then read the plan."""
        job = actions.start_solving(self.get_object(), request.user)
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=CopySerializer, responses={201: ScenarioSerializer})
    @action(detail=True, methods=["post"])
    def copy(self, request: Request, pk: str) -> Response:
        """Make a draft with the same budgets and pins."""
        copy = actions.copy_scenario(self.get_object(), **valid_body(CopySerializer, request))
        return Response(ScenarioSerializer(copy).data, status.HTTP_201_CREATED)

    @extend_schema(request=ApprovalSerializer, responses=ScenarioSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        """Freeze the scenario and its plan."""
        approved = actions.approve(
            self.get_object(), request.user, valid_body(ApprovalSerializer, request).get("plan")
        )
        return Response(ScenarioSerializer(approved).data)

    @extend_schema(request=WithdrawSerializer, responses=ScenarioSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Take back the approval. The reason stays on record."""
        scenario = actions.withdraw_approval(self.get_object(), **valid_body(WithdrawSerializer, request))
        return Response(ScenarioSerializer(scenario).data)

    @extend_schema(responses=PlanSerializer)
    @action(detail=True)
    def plan(self, request: Request, pk: str) -> Response:
        """The totals of the plan, its baselines and its budget curve; 404 until it is solved."""
        plan = self._plan()
        state = {
            "id": plan.pk,
            "solved_at": plan.solved_at,
            "total_cost": plan.figures.plan.total_cost,
            "terms_changed": is_outdated(plan),
            "data_changed": bool(changes_since(plan)),
        }
        return Response(PlanSerializer(vars(plan.figures) | state).data)

    @extend_schema(responses={(200, XLSX_TYPE): OpenApiTypes.BINARY})
    @action(detail=True)
    def workbook(self, request: Request, pk: str) -> HttpResponse:
        """The plan as an Excel workbook."""
        return workbook.response(self._plan())

    def _plan(self) -> Plan:
        if plan := getattr(self.get_object(), "plan", None):
            return plan
        raise exceptions.NotFound(_("This scenario has no plan yet."))


class PinFilter(filters.FilterSet):
    network = filters.CharFilter("scenario__network__name")
    scenario = whole("scenario")


@planners_change
class PinViewSet(RecordViewSet[Pin]):
    """Sections fixed to a year, or excluded. Posting for a section that has a pin changes that pin."""

    queryset = Pin.objects.select_related("section")
    serializer_class = PinSerializer
    filterset_class = PinFilter
    http_method_names = _NO_EDITS

    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Remove a pin from a draft."""
        with actions.draft(self.get_object().scenario_id):
            return super().destroy(request, *args, **kwargs)


@planners_change
class StreetPinViewSet(RecordViewSet[StreetPin]):
    """Road works by others, and streets not to be dug. Posting for a street that has a pin changes it."""

    queryset = StreetPin.objects.all()
    serializer_class = StreetPinSerializer
    filterset_class = PinFilter
    http_method_names = _NO_EDITS

    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Remove a pin from a draft."""
        with actions.draft(self.get_object().scenario_id):
            return super().destroy(request, *args, **kwargs)


class DecisionFilter(filters.FilterSet):
    network = filters.CharFilter("section__network__name")
    section = filters.CharFilter("section__code")


@planners_change
class DecisionViewSet(RecordViewSet[Decision]):
    """Recorded decisions to extend a section's service or to replace it. A later one takes precedence."""

    queryset = Decision.objects.select_related("section__network")
    serializer_class = DecisionSerializer
    filterset_class = DecisionFilter
    http_method_names = _NO_EDITS


class _LineFilter(filters.FilterSet):
    network = filters.CharFilter("plan__scenario__network__name")
    scenario = whole("plan__scenario")
    section = filters.CharFilter("code")


class ItemFilter(_LineFilter):
    year = whole("year")
    project = WholeFilter(field_name="project", min_value=0, max_value=2**63 - 1)


class InspectionFilter(_LineFilter):
    method = filters.CharFilter("method")


def _by_plan(lines: QuerySet[Line]) -> QuerySet[Line]:
    plans = Prefetch("plan", Plan.objects.defer("stored_figures"))
    return lines.prefetch_related(plans).order_by("plan", *lines.query.order_by)


class RefusalsAsConflicts(APIView):
    def handle_exception(self, exc: Exception) -> Response:
        return super().handle_exception(Conflict(str(exc)) if isinstance(exc, Refusal) else exc)


@planners_change
class ItemViewSet(RefusalsAsConflicts, viewsets.ReadOnlyModelViewSet[Line]):
    """The replacements of solved scenarios, by year."""

    queryset = _by_plan(Line.objects.replacements())
    serializer_class = PlanItemSerializer
    filterset_class = ItemFilter
    lookup_value_regex = RecordViewSet.lookup_value_regex

    @extend_schema(request=DoneSerializer)
    @action(detail=True, methods=["post"])
    def done(self, request: Request, pk: str) -> Response:
        """Record the replacement of an approved plan's section, which starts its new life."""
        with as_field_errors():
            actions.mark_done(self.get_object(), **valid_body(DoneSerializer, request))
        return Response(self.get_serializer(self.get_object()).data)


@requires(Ability.READ)
class InspectionViewSet(viewsets.ReadOnlyModelViewSet[Line]):
    """The first year's diagnostics of solved scenarios, for each section that stays in service."""

    queryset = _by_plan(Line.objects.inspections())
    serializer_class = PlanDiagnosticSerializer
    filterset_class = InspectionFilter
    lookup_value_regex = RecordViewSet.lookup_value_regex
