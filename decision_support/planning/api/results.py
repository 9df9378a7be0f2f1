"""What a client reads of a solved scenario."""

from typing import Any

from rest_framework import serializers
from rest_framework.serializers import BooleanField, CharField, FloatField, IntegerField, ListField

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


class _LineSerializer(serializers.ModelSerializer[Line]):
    scenario = IntegerField(source="plan.scenario_id")
    section = CharField(source="code")


class PlanItemSerializer(_LineSerializer):
    done_on = serializers.DateField(allow_null=True)

    class Meta:
        model = Line
        fields = ["id", "scenario", *_SECTION, "year", "cost", "saving", "pinned", "done_on"]


class PlanDiagnosticSerializer(_LineSerializer):
    method = CharField(help_text=", ".join(DiagnosticMethod.values))
    best_method = CharField(help_text="The one that it would get with no budget.")
    cost = FloatField(source="survey_cost")
    saving = FloatField(source="survey_saving")

    class Meta:
        model = Line
        fields = ["id", "scenario", *_SECTION, "method", "best_method", "cost", "saving", "extended_until"]
