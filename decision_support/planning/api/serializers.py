"""What a client sends: scenarios, pins, decisions and the arguments of actions."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from decision_support.planning import actions
from decision_support.planning.freshness import coming_year
from decision_support.planning.models import Decision, Pin, Scenario, StreetPin, Withdrawal
from decision_support.planning.models.scenario import YEARS
from network.common.api import StrictSerializer
from network.common.bounds import MONEY
from network.history.api import BOOKKEEPING, NaturalKey, RecordSerializer
from network.pipes.models import Network, Section

LARGEST_ID = 2**63 - 1


def _amount(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(16, 2, min_value=MONEY.low, max_value=MONEY.high, **options)


def _section_of(network: Network, code: str) -> Section:
    if section := network.sections.filter(code=code).first():
        return section
    message = _("This network has no section with the code %(code)s.") % {"code": code}
    raise serializers.ValidationError({"section": [message]})


class WithdrawalSerializer(serializers.ModelSerializer[Withdrawal]):
    approved_by = serializers.CharField(source="approved_by.username", allow_null=True)
    withdrawn_by = serializers.CharField(source="created_by.username", allow_null=True)

    class Meta:
        model = Withdrawal
        fields = ["approved_at", "approved_by", "withdrawn_at", "withdrawn_by", "reason"]


class ScenarioSerializer(RecordSerializer[Scenario]):
    network = NaturalKey("name", queryset=Network.objects.all())
    budgets = serializers.ListField(
        child=_amount(),
        min_length=YEARS.low,
        max_length=YEARS.high,
        help_text="One for each year. With a goal they only count the years: send zeros.",
    )
    withdrawals = WithdrawalSerializer(many=True, read_only=True)
    job = serializers.IntegerField(
        source="job.pk", read_only=True, allow_null=True, help_text="The job that was last asked to solve it."
    )
    approved_by = serializers.CharField(source="approved_by.username", read_only=True, allow_null=True)

    class Meta:
        model = Scenario
        fields = [
            *BOOKKEEPING,
            *("network", "name", "first_year", "budgets", "diagnostics_budget", "time_limit", "note"),
            *("years_between", "whole_streets", "shortest_project", "goal", "target"),
            *("job", "approved_at", "approved_by", "withdrawals"),
        ]
        extra_kwargs = {
            "first_year": {"required": False, "help_text": "By default the year after the records."},
            "goal": {"help_text": "Find the least level budget that reaches it in the last year."},
            "target": {
                "help_text": "For damages or lost supply. Null: no worse than the year before the plan."
            },
        }

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not self.instance:
            attrs.setdefault("first_year", coming_year(attrs["network"]))
        elif attrs.get("network", self.instance.network) != self.instance.network:
            raise serializers.ValidationError({"network": [_("A scenario cannot move to another network.")]})
        return super().validate(attrs)

    def update(self, instance: Scenario, validated_data: dict[str, Any]) -> Scenario:
        actions.save_scenario(self.record)
        return self.record


class PinSerializer(RecordSerializer[Pin]):
    scenario = serializers.PrimaryKeyRelatedField(
        queryset=Scenario.objects.all(), pk_field=serializers.IntegerField(min_value=1, max_value=LARGEST_ID)
    )
    section = serializers.CharField(max_length=100, help_text="The section's code.")
    version = None  # type: ignore[assignment]

    class Meta:
        model = Pin
        fields = ["id", "created_by", "scenario", "section", "year", "reason"]
        extra_kwargs = {"year": {"required": True, "help_text": "Null excludes the section."}}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        self.record = self.build(
            None, attrs | {"section": _section_of(attrs["scenario"].network, attrs["section"])}
        )
        return attrs

    def create(self, validated_data: dict[str, Any]) -> Pin:
        return actions.set_pin(self.record)


class StreetPinSerializer(RecordSerializer[StreetPin]):
    scenario = serializers.PrimaryKeyRelatedField(
        queryset=Scenario.objects.all(), pk_field=serializers.IntegerField(min_value=1, max_value=LARGEST_ID)
    )
    version = None  # type: ignore[assignment]

    class Meta:
        model = StreetPin
        fields = ["id", "created_by", "scenario", "street", "year", "whole", "reason"]
        extra_kwargs = {
            "year": {"required": True, "help_text": "Of the road works. Null excludes the street."},
            "whole": {"help_text": "Replace all its pipes then, and not only those that pay."},
        }

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        self.record = self.build(None, attrs)
        return attrs

    def create(self, validated_data: dict[str, Any]) -> StreetPin:
        return actions.set_street_pin(self.record)


class DecisionSerializer(RecordSerializer[Decision]):
    network = NaturalKey("name", queryset=Network.objects.all())
    section = serializers.CharField(max_length=100, help_text="The section's code.")
    version = None  # type: ignore[assignment]

    class Meta:
        model = Decision
        fields = [
            "id",
            "created_by",
            "network",
            "section",
            "date",
            "verdict",
            "extension",
            "repairs",
            "reason",
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        section = _section_of(attrs.pop("network"), attrs["section"])
        return super().validate(attrs | {"section": section})


class CopySerializer(StrictSerializer):
    name = serializers.CharField(max_length=100, required=False)


class ApprovalSerializer(StrictSerializer):
    plan = serializers.IntegerField(
        required=False, help_text="The id of the plan that you read; another is refused."
    )


class WithdrawSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=2000)


class DoneSerializer(StrictSerializer):
    date = serializers.DateField()
    cost = _amount(required=False, allow_null=True)
    code = serializers.CharField(
        max_length=100, required=False, allow_blank=True, help_text="The act number."
    )
