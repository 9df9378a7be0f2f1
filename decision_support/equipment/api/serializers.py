from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from decision_support.equipment.definitions import FORMAT, SHAPES, model_from
from decision_support.equipment.models import Condition, ModelVersion
from decision_support.equipment.references import MOST_ROWS
from decision_support.equipment.versions import version_numbered
from decision_support.equipment.wording import warnings_about
from network.breakers.models import BreakerType
from network.breakers.models.breaker import WEAR
from network.common.api import StrictSerializer
from network.history.api import NaturalKey
from reliability.fuzzy.model import INPUT_TERMS, OUTPUT_TERMS


class Share(serializers.FloatField):
    def __init__(self, most: float = 1, **options: Any) -> None:
        super().__init__(min_value=0, max_value=most, **options)

    def to_internal_value(self, data: Any) -> float:
        if type(data) not in (int, float):  # inside a list too, "NaN" and true are not numbers
            self.fail("invalid")
        return super().to_internal_value(data)


def _table(cell: Any, rows: int, columns: tuple[int, int], **options: Any) -> serializers.ListField:
    row = serializers.ListField(child=cell, min_length=columns[0], max_length=columns[1])
    return serializers.ListField(child=row, min_length=rows, max_length=rows, **options)


class BreakerConditionSerializer(serializers.ModelSerializer[Condition]):
    breaker = serializers.CharField(source="breaker.code")
    type = serializers.CharField(source="breaker.type.name")
    simulated = serializers.BooleanField(source="breaker.simulated")
    stale = serializers.BooleanField(help_text="Records or models have changed, and a new run is due.")

    class Meta:
        model = Condition
        fields = [
            "breaker",
            "type",
            "rank",
            "probability",
            "basis",
            "model_number",
            "mechanical_wear",
            "switching_wear",
            "interruptions_left",
            "simulated",
            "stale",
        ]


class WearTermsSerializer(StrictSerializer):
    shape = serializers.ChoiceField(list(SHAPES))
    terms = _table(
        Share(), INPUT_TERMS, (2, 4), help_text="Low, medium, high: four corners, or centre and σ."
    )

    def validate_terms(self, terms: list[list[float]]) -> list[list[float]]:
        if len(set(map(len, terms))) > 1:
            raise serializers.ValidationError(_("Every term needs the same count of numbers."))
        return terms


class ProbabilityTermsSerializer(StrictSerializer):
    shape = serializers.ChoiceField(["gaussian"])
    terms = _table(Share(), OUTPUT_TERMS, (2, 2), help_text="D1 to D5: centre and σ.")


class FuzzyDefinitionSerializer(StrictSerializer):
    """Conclusions (1 for D1, to 5) and weights have a row for each switching term."""

    format = serializers.IntegerField(min_value=FORMAT, max_value=FORMAT, default=FORMAT)
    mechanical = WearTermsSerializer()
    switching = WearTermsSerializer()
    output = ProbabilityTermsSerializer()
    conclusions = _table(
        serializers.IntegerField(min_value=1, max_value=OUTPUT_TERMS), INPUT_TERMS, (INPUT_TERMS, INPUT_TERMS)
    )
    weights = _table(Share(), INPUT_TERMS, (INPUT_TERMS, INPUT_TERMS))

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        model_from(attrs)
        return attrs


class BreakerModelSerializer(StrictSerializer, serializers.ModelSerializer[ModelVersion]):
    type = NaturalKey("name", queryset=BreakerType.objects.all())
    definition = FuzzyDefinitionSerializer()
    active = serializers.SerializerMethodField()
    warnings = serializers.SerializerMethodField()

    class Meta:
        model = ModelVersion
        read_only_fields = ["number", "origin", "based_on", "scores", "simulated"]
        fields = ["type", *read_only_fields, "active", "note", "definition", "warnings"]
        validators: list[Any] = []  # the number is given on saving

    def get_active(self, version: ModelVersion) -> bool:
        return version.number == self.context["active"].get(version.type_id, 0)

    def get_warnings(self, version: ModelVersion) -> list[str]:
        return warnings_about(model_from(version.definition))


class BreakerModelChoiceSerializer(StrictSerializer):
    type = NaturalKey("name", queryset=BreakerType.objects.all())
    number = serializers.IntegerField(min_value=0, max_value=2**31 - 1, help_text="0 is the starting model.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        version = version_numbered(attrs["type"], attrs["number"])
        if version is None:
            raise serializers.ValidationError({"number": _("This type has no such version.")})
        return {**attrs, "version": version}


class ReferenceProbabilitySerializer(StrictSerializer):
    mechanical_wear = Share(WEAR.high)
    switching_wear = Share(WEAR.high)
    probability = Share()


class BreakerTuningSerializer(BreakerModelChoiceSerializer):
    name = serializers.CharField(max_length=200, default="API", help_text="Where the references come from.")
    references = serializers.ListField(child=ReferenceProbabilitySerializer(), max_length=MOST_ROWS)
