"""Turning JSON into a record that the model has validated."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from rest_framework import serializers
from rest_framework.settings import api_settings
from rest_framework.validators import UniqueValidator

from network.common.api import refuse_strays
from network.history.record import Record, content_fields
from network.history.validation import check_unique, check_values

R = TypeVar("R", bound=Record)
BOOKKEEPING = ["id", "version", "created_by"]


class NaturalKey(serializers.SlugRelatedField[Any]):
    """Another record by its name or code. Each name is looked up once, however many rows use it."""

    def __init__(self, slug_field: str, **kwargs: Any) -> None:
        super().__init__(slug_field, **kwargs)
        self.found: dict[str, Any] = {}

    def to_internal_value(self, data: Any) -> Any:
        name = serializers.CharField().run_validation(data)
        if name not in self.found:
            self.found[name] = super().to_internal_value(name)
        return self.found[name]


@contextmanager
def as_field_errors() -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        errors = serializers.as_serializer_error(error)
        if NON_FIELD_ERRORS in errors:
            errors[api_settings.NON_FIELD_ERRORS_KEY] = errors.pop(NON_FIELD_ERRORS)
        raise serializers.ValidationError(errors) from error


def content_of(record: Record) -> list[Any]:
    return [getattr(record, field.attname) for field in content_fields(type(record))]


class RecordSerializer(serializers.ModelSerializer[R]):
    """List ``BOOKKEEPING`` in ``Meta.fields`` beside the record's own."""

    version = serializers.IntegerField(
        required=False,
        min_value=1,
        max_value=2**31 - 1,
        help_text="Send back the version that you read, and a record changed since then is refused with 409.",
    )
    created_by = serializers.CharField(source="created_by.username", read_only=True, allow_null=True)

    def get_unique_together_constraints(self, model: Any) -> Iterator[Any]:
        return iter(())  # the model checks these, as it does for forms

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        kind, options = super().build_standard_field(field_name, model_field)
        if "validators" in options:
            options["validators"] = [x for x in options["validators"] if not isinstance(x, UniqueValidator)]
        return kind, options

    def preload(self, rows: list[Mapping[str, Any]]) -> None:
        """Before a bulk upsert: fetch in one query what the rows refer to."""

    def to_internal_value(self, data: Any) -> Any:
        refuse_strays(self, data)
        return super().to_internal_value(data)

    def build(self, stored: R | None, values: dict[str, Any]) -> R:
        """A copy of the stored record, or a new one, with the values set and checked."""
        model: Any = self.Meta.model
        record = copy(stored) if stored else model()
        for name, value in values.items():
            if name != "version":
                setattr(record, name, value)
        with as_field_errors():
            check_values(record)
        return record

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        self.record = self.build(self.instance, attrs)
        with as_field_errors():
            check_unique(self.record, self.fields)
        return attrs

    def create(self, validated_data: dict[str, Any]) -> R:
        self.record.save()
        return self.record

    def update(self, instance: R, validated_data: dict[str, Any]) -> R:
        if content_of(self.record) != content_of(instance):
            self.record.save()
        return self.record
