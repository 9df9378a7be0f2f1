"""Defaults of every API view."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import serializers
from rest_framework.pagination import PageNumberPagination
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from network.common.access import Access, admit, can, is_limited
from network.common.reach import focus_on, network_of, within_reach

if TYPE_CHECKING:
    from rest_framework.views import APIView


class HasAccess(BasePermission):
    """Holds the API to the access that its views state."""

    def has_permission(self, request: Request, view: "APIView") -> bool:
        access: Access | None = getattr(view, "access", None)
        if access is None:
            return False
        needed = access.needed(request.method)
        return needed is None or admit(request.user, needed)

    def has_object_permission(self, request: Request, view: Any, obj: Any) -> bool:
        focus_on(network_of(obj))
        needed = view.access.needed(request.method)
        return needed is None or can(request.user, needed)


class StrictFilters(DjangoFilterBackend):
    """Refuses what django-filter would pass over, because the whole collection would pass for the answer."""

    def filter_queryset(self, request: Request, queryset: Any, view: "APIView") -> Any:
        limited = is_limited(request.user)
        return super().filter_queryset(request, within_reach(queryset) if limited else queryset, view)

    def get_filterset(self, request: Request, queryset: Any, view: "APIView") -> Any:
        filterset = super().get_filterset(request, queryset, view)
        for name, values in request.query_params.lists():
            field = filterset.form.fields.get(name) if filterset else None
            if field and (problem := _unreadable(field, values)):
                raise serializers.ValidationError({name: [problem]})
        return filterset


def _unreadable(field: forms.Field, values: list[str]) -> Any:
    if len(values) > 1 and not isinstance(field, forms.MultipleChoiceField):
        return _("Give this parameter once.")
    if isinstance(field, forms.BooleanField) and values[0].lower() not in ("true", "false"):
        return _("Give true or false.")
    if not isinstance(field, forms.CharField) and not all(map(str.strip, values)):
        return _("Give a value, or leave the parameter out.")
    return None


def single_parameter(request: Request, name: str) -> str | None:
    values = request.query_params.getlist(name)
    if values and (problem := _unreadable(forms.CharField(), values)):
        raise serializers.ValidationError({name: [problem]})
    return values[0] if values else None


def whole_parameter(request: Request, name: str, most: int = 2**31 - 1) -> int | None:
    """A positive whole number from the query, if it is given."""
    if not (values := request.query_params.getlist(name)):
        return None
    try:
        if problem := _unreadable(forms.IntegerField(), values):
            raise serializers.ValidationError(problem)
        return serializers.IntegerField(min_value=1, max_value=most).run_validation(values[0])
    except serializers.ValidationError as error:
        raise serializers.ValidationError({name: error.detail}) from error


class Paging(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 5000

    def get_page_number(self, request: Request, paginator: Any) -> int:
        return whole_parameter(request, "page") or 1

    def get_page_size(self, request: Request) -> int:
        return whole_parameter(request, "page_size", self.max_page_size) or self.page_size

    def get_schema_operation_parameters(self, view: "APIView") -> list[Any]:
        page, size = super().get_schema_operation_parameters(view)
        page["schema"] |= {"minimum": 1}
        size["schema"] |= {"minimum": 1, "maximum": self.max_page_size, "default": self.page_size}
        return [page, size]


_JSON_TYPES: list[tuple[tuple[type, ...], tuple[type, ...], Any]] = [
    ((serializers.BooleanField,), (bool,), _("Give true or false.")),
    (
        (serializers.IntegerField, serializers.FloatField, serializers.DecimalField),
        (int, float),
        _("Give a number, without quotes."),
    ),
    ((serializers.CharField, serializers.SlugRelatedField), (str,), _("Give text, in quotes.")),
]


def refuse_strays(serializer: serializers.Serializer[Any], data: Any) -> None:
    """Refuse unknown fields and values of the wrong JSON type.

    Left to itself a serializer drops a misspelt field, reads ``true`` as 1, and takes an id for a code.
    """
    errors = {}
    for name, value in data.items() if isinstance(data, Mapping) else ():
        if name not in serializer.fields:
            errors[name.encode(errors="replace").decode()] = [_("There is no such field.")]
        elif value is not None and not serializer.fields[name].read_only:
            for fields, types, message in _JSON_TYPES:
                if isinstance(serializer.fields[name], fields) and type(value) not in types:
                    errors[name] = [message]
    if errors:
        raise serializers.ValidationError(errors)


class StrictSerializer(serializers.Serializer[Any]):
    def to_internal_value(self, data: Any) -> Any:
        refuse_strays(self, data)
        return super().to_internal_value(data)


def valid_body(kind: type[StrictSerializer], request: Request) -> dict[str, Any]:
    """The arguments of an action, or else a 400 with the errors by field."""
    serializer = kind(data=request.data)
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data
