"""What a client reads of a solved scenario."""

from typing import Any

from rest_framework import serializers
from rest_framework.serializers import BooleanField, CharField, FloatField, IntegerField, ListField

from decision_support.planning.explaining import why_it_differs
from decision_support.planning.models import Line
from network.pipes.models import DiagnosticMethod

Plain = serializers.Serializer[Any]
_SECTION = ["section", "length", "diameter", "age", "rank", "omega", "expected_damages"]


def _yearly(help_text: str = "") -> ListField:
    return ListField(child=FloatField(), help_text=help_text)


class PlanCourseSerializer(Plain):
    total_cost = FloatField(help_text="Discounted. The yearly figures are not.")
    spend = _yearly("On replacements.")
    cost = _yearly("The old pipes' running cost and the new pipes' yearly cost.")
    damages = _yearly()
    heating_season_damages = _yearly()


class PlanCurvePointSerializer(Plain):
    share = FloatField(help_text="Of each year's budget.")
    spend = FloatField()
    total_cost = FloatField()
    damages = FloatField()
    heating_season_damages = FloatField()
    saving_gap = FloatField()


class PlanDiagnosticsTotalSerializer(Plain):
    budget = FloatField(allow_null=True)
    cost = FloatField(help_text="Of the chosen surveys.")
    wanted_cost = FloatField(help_text="Of every survey that would pay.")
    saving = FloatField(help_text="Against the pressure test alone, over the horizon.")
    shortfall = FloatField(help_text="No choice within the budget saves more than this on top.")
    horizon = FloatField(help_text="Years.")


class PlanBasisSerializer(Plain):
    method = CharField()
    as_of = FloatField(help_text="2018.0 is the end of 2018.")
    discount_rate = FloatField()
    currency = CharField()
    example_prices = BooleanField()
    assumptions = serializers.DictField(
        help_text="The settings, prices and diagnostic options that were used."
    )


class PlanCaseSerializer(Plain):
    discount_rate = FloatField()
    damage_factor = FloatField(help_text="On every price that a damage brings.")
    sections = IntegerField(help_text="In the best plan for that case, as are the next three.")
    length = FloatField()
    spend = FloatField()
    saving = FloatField()
    saving_if_kept = FloatField(help_text="Of this plan in that case.")
    shared = FloatField(help_text="The share of this plan's spending on sections that that plan has too.")


class PlanSpreadSerializer(Plain):
    damages = _yearly("The 10% and 90% points, over all years.")
    total_cost = _yearly()
    yearly_damages = ListField(child=_yearly())


class PlanGoalSerializer(Plain):
    budget = FloatField(help_text="The least level budget that was found.")
    target = FloatField()
    reached = FloatField(help_text="In the last year.")
    untouched = FloatField(help_text="In the last year, with no replacement.")
    is_met = BooleanField(help_text="If not, the plan comes as near as any can.")
    curve = ListField(child=_yearly(), help_text="Pairs of a budget and what it reaches.")


class PlanRenewalSerializer(Plain):
    backlog = FloatField(help_text="Due within the plan's years, and left out.")
    coming = _yearly("What falls due in each of 50 years from the plan's first.")


class PlanChangeSerializer(Plain):
    total_cost = FloatField()
    damages = FloatField()
    projects = IntegerField()


class PlanSerializer(Plain):
    id = IntegerField()
    solved_at = serializers.DateTimeField()
    terms_changed = BooleanField(help_text="The budgets or pins have changed since it was solved.")
    data_changed = BooleanField(help_text="The network's records, prices or settings have.")
    first_year = IntegerField()
    budgets = _yearly()
    total_cost = FloatField()
    bound = FloatField(help_text="Proven: no plan on these terms costs less.")
    gap = FloatField(help_text="The distance to the bound, as a share of the total cost.")
    saving_gap = FloatField(help_text="The same distance, as a share of the attainable saving.")
    outcome = PlanCourseSerializer(source="plan")
    baselines = serializers.DictField(child=PlanCourseSerializer())
    untouched = PlanCourseSerializer(help_text="No replacement at all; do_nothing keeps to the pins.")
    curve = PlanCurvePointSerializer(many=True)
    diagnostics = PlanDiagnosticsTotalSerializer(source="inspections")
    basis = PlanBasisSerializer()
    projects = ListField(child=IntegerField(), allow_null=True, help_text="How many in each year.")
    cases = PlanCaseSerializer(many=True)
    interval = PlanSpreadSerializer(source="spread", allow_null=True)
    goal = PlanGoalSerializer(source="aim", allow_null=True)
    renewal = PlanRenewalSerializer(allow_null=True)
    change = PlanChangeSerializer(allow_null=True, help_text="Against the plan before the pins changed.")


class _LineSerializer(serializers.ModelSerializer[Line]):
    scenario = IntegerField(source="plan.scenario_id")
    section = CharField(source="code")


class PlanItemSerializer(_LineSerializer):
    done_on = serializers.DateField(allow_null=True)
    project = IntegerField(source="project_id", allow_null=True)
    why = serializers.SerializerMethodField(help_text="Why its year is not the advised one; else empty.")

    class Meta:
        model = Line
        fields = [
            *("id", "scenario", *_SECTION, "year", "cost", "saving", "pinned", "done_on"),
            *("project", "street", "priority", "advised_year", "why", "firm"),
        ]
        extra_kwargs = {"cost": {"help_text": "With its part of the project's job price."}}

    def get_why(self, line: Line) -> str:
        return why_it_differs(line)


class PlanDiagnosticSerializer(_LineSerializer):
    method = CharField(help_text=", ".join(DiagnosticMethod.values))
    best_method = CharField(help_text="The one that it would get with no budget.")
    cost = FloatField(source="survey_cost")
    saving = FloatField(source="survey_saving")

    class Meta:
        model = Line
        fields = ["id", "scenario", *_SECTION, "method", "best_method", "cost", "saving", "extended_until"]
