"""Records as JSON. A network goes by its name, and a section by its code."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypeVar

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.reverse import reverse

from network.common.api import StrictSerializer
from network.history.api import NaturalKey, RecordSerializer
from network.pipes.api.photos import PhotoAddresses
from network.pipes.attributes import LONGEST_WORD, validate_attributes, validate_headings
from network.pipes.fields import entered_fields
from network.pipes.geometry import validate_geometry
from network.pipes.models import (
    Damage,
    DatePrecision,
    Diagnostic,
    Event,
    InsertRepair,
    Network,
    Replacement,
    Section,
    Treatment,
)
from network.pipes.models.diagnostic import validate_findings
from network.pipes.placing import settle_place

E = TypeVar("E", bound=Event)

BOOKKEEPING = ["version", "created_by"]


def network_by_name() -> NaturalKey:
    return NaturalKey("name", queryset=Network.objects.all(), help_text="The network's name.")


def refuse_another_network(stored: Any, values: dict[str, Any]) -> None:
    if stored and "network" in values and values["network"].pk != stored.network_id:
        raise serializers.ValidationError({"network": [_("A record cannot move to another network.")]})


@extend_schema_field(
    {
        "type": "object",
        "description": "A GeoJSON line in longitude and latitude.",
        "required": ["type", "coordinates"],
        "properties": {
            "type": {"type": "string", "pattern": "^(Multi)?LineString$"},
            "coordinates": {"type": "array", "minItems": 1, "items": {"type": "array", "items": {}}},
        },
        "example": {"type": "LineString", "coordinates": [[37.61, 55.75], [37.62, 55.75]]},
    }
)
class GeometryField(serializers.JSONField):
    default_validators = [validate_geometry]  # the model passes over what looks empty, such as []


@extend_schema_field(
    {
        "type": "object",
        "description": "Further columns of the register: a word or a number by heading. Sent whole.",
        "additionalProperties": {
            "oneOf": [{"type": "string", "minLength": 1, "maxLength": LONGEST_WORD}, {"type": "number"}]
        },
        "example": {"Soil": "clay", "Depth of cover, m": 1.4},
    }
)
class AttributesField(serializers.JSONField):
    default_validators = [validate_attributes]


@extend_schema_field({"type": "array", "items": {"type": "string", "minLength": 1}})
class HeadingsField(serializers.JSONField):
    default_validators = [validate_headings]


@extend_schema_field({"type": "array", "items": {"type": "number", "minimum": 0}})
class PositionsField(serializers.JSONField):
    default_validators = [validate_findings]


class NetworkSerializer(RecordSerializer[Network]):
    attributes_off = HeadingsField(required=False, help_text="The attributes that the forecast leaves out.")

    class Meta:
        model = Network
        fields = ["id", *entered_fields(Network), *BOOKKEEPING]


class SectionSerializer(RecordSerializer[Section]):
    network = network_by_name()
    geometry = GeometryField(required=False, allow_null=True)
    attributes = AttributesField(required=False)

    class Meta:
        model = Section
        fields = ["id", "network", *entered_fields(Section), *BOOKKEEPING]

    def build(self, stored: Section | None, values: dict[str, Any]) -> Section:
        refuse_another_network(stored, values)
        return super().build(stored, values)


class SplitSerializer(StrictSerializer):
    positions = PositionsField(help_text="Where to cut, in metres from the start.")
    version = serializers.IntegerField(
        required=False, min_value=1, max_value=2**31 - 1, help_text="Refuse with 409 if it is another now."
    )


class SectionCode(serializers.CharField):
    def to_representation(self, value: Any) -> str:
        return value.code


def event_fields(model: type[Event], *more: str) -> list[str]:
    return ["id", "network", "section", "section_id", *entered_fields(model), *more, *BOOKKEEPING]


class EventSerializer(RecordSerializer[E]):
    network = network_by_name()
    section = SectionCode(max_length=100, help_text="The section's code.")
    section_id = serializers.IntegerField(read_only=True)

    sections: dict[tuple[int, str], Section] | None = None

    def preload(self, rows: list[Mapping[str, Any]]) -> None:
        names, codes = (texts_of(rows, field) for field in ("network", "section"))
        found = Section.objects.filter(network__name__in=names, code__in=codes)
        if not any("longitude" in row for row in rows):
            found = found.defer("geometry")
        self.sections = {(section.network_id, section.code): section for section in found}

    def to_internal_value(self, data: Any) -> Any:
        values = super().to_internal_value(data)
        refuse_another_network(self.instance, values)
        network_id = (
            values["network"].pk if "network" in values else getattr(self.instance, "network_id", None)
        )
        if "section" in values and network_id:
            values["section"] = self._section(network_id, values["section"])
        return values

    def _section(self, network_id: int, code: str) -> Section:
        if self.sections is None:
            section = Section.objects.filter(network=network_id, code=code).first()
        else:
            section = self.sections.get((network_id, code))
        if section is None:
            raise serializers.ValidationError({"section": [_("This network has no section with that code.")]})
        return section


def texts_of(rows: list[Mapping[str, Any]], field: str) -> set[str]:
    """A field's values that are fit to look up. The others get their error when their row is read."""
    texts = set()
    for value in {row[field] for row in rows if isinstance(row.get(field), str)}:
        with suppress(serializers.ValidationError):
            texts.add(serializers.CharField().run_validation(value))
    return texts


class DamageSerializer(EventSerializer[Damage]):
    insert = serializers.IntegerField(
        source="insert.pk", read_only=True, allow_null=True, help_text="The id of its insert repair."
    )
    photo = serializers.SerializerMethodField(help_text="Where to get the first photo, with the same token.")
    photos = PhotoAddresses("api:damage-photo")

    class Meta:
        model = Damage
        fields = event_fields(Damage, "insert", "photo", "photos")
        read_only_fields = ["distance"]

    def build(self, stored: Damage | None, values: dict[str, Any]) -> Damage:
        if stored and values.get("date", stored.date) != stored.date:
            values = {"date_precision": DatePrecision.DAY.value, **values}
        damage = super().build(stored, values)
        settle_place(damage, stored)
        if "doubtful" in values and not (stored and stored.doubtful == values["doubtful"]):
            damage.doubtful = values["doubtful"]
        return damage

    def get_photo(self, damage: Damage) -> str | None:
        return (
            reverse("api:damage-photo", [damage.pk], request=self.context["request"])
            if damage.photo
            else None
        )


class InsertSerializer(EventSerializer[InsertRepair]):
    damage = serializers.IntegerField(
        source="damage_id",
        required=False,
        allow_null=True,
        min_value=1,
        max_value=2**53,
        help_text="The id of the damage that it repairs.",
    )

    damages: dict[int, Damage] | None = None

    class Meta:
        model = InsertRepair
        fields = event_fields(InsertRepair, "damage")

    def preload(self, rows: list[Mapping[str, Any]]) -> None:
        super().preload(rows)
        ids = {row["damage"] for row in rows if type(row.get("damage")) is int}
        self.damages = Damage.objects.in_bulk([key for key in ids if 0 < key <= 2**53])

    def to_internal_value(self, data: Any) -> Any:
        values = super().to_internal_value(data)
        if key := values.get("damage_id"):
            damages = Damage.objects.in_bulk([key]) if self.damages is None else self.damages
            if key not in damages:
                raise serializers.ValidationError({"damage": [_("There is no damage with that id.")]})
            values["damage"] = damages[key]
        return values


class DiagnosticSerializer(EventSerializer[Diagnostic]):
    findings = PositionsField(required=False, help_text="Metres from the start of the section.")

    class Meta:
        model = Diagnostic
        fields = event_fields(Diagnostic)


class TreatmentSerializer(EventSerializer[Treatment]):
    class Meta:
        model = Treatment
        fields = event_fields(Treatment)


class ReplacementSerializer(EventSerializer[Replacement]):
    class Meta:
        model = Replacement
        fields = event_fields(Replacement)
