"""What a client sends: scenarios, pins, decisions and the arguments of actions."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from decision_support.planning import actions
from decision_support.planning.freshness import coming_year
from decision_support.planning.models import Decision, Pin, Scenario
from decision_support.planning.models.scenario import YEARS
from network.common.api import StrictSerializer
from network.common.bounds import MONEY
from network.history.api import BOOKKEEPING, NaturalKey, RecordSerializer
from network.pipes.models import Network, Section

_LARGEST_ID = 2**63 - 1


def _amount(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(16, 2, min_value=MONEY.low, max_value=MONEY.high, **options)


def _section_of(network: Network, code: str) -> Section:
    if section := network.sections.filter(code=code).first():
        return section
    message = _("This network has no section with the code %(code)s.") % {"code": code}
    raise serializers.ValidationError({"section": [message]})


class ScenarioSerializer(RecordSerializer[Scenario]):
    network = NaturalKey("name", queryset=Network.objects.all())
    budgets = serializers.ListField(
        child=_amount(), min_length=YEARS.low, max_length=YEARS.high, help_text="One for each year."
    )
    job = serializers.IntegerField(
        source="job.pk", read_only=True, allow_null=True, help_text="The job that was last asked to solve it."
    )
    approved_by = serializers.CharField(source="approved_by.username", read_only=True, allow_null=True)

    class Meta:
        model = Scenario
        fields = [
            *BOOKKEEPING,
            *("network", "name", "first_year", "budgets", "diagnostics_budget", "time_limit", "note"),
            *("job", "approved_at", "approved_by"),
        ]
        extra_kwargs = {
            "first_year": {"required": False, "help_text": "By default the year after the records."}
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
        queryset=Scenario.objects.all(), pk_field=serializers.IntegerField(min_value=1, max_value=_LARGEST_ID)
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


class DoneSerializer(StrictSerializer):
    date = serializers.DateField()
    cost = _amount(required=False, allow_null=True)
    code = serializers.CharField(
        max_length=100, required=False, allow_blank=True, help_text="The act number."
    )
