"""What the filters of lists and of the API share."""

from typing import Any

import django_filters as filters
from django import forms
from django.db.models import QuerySet


class WholeFilter(filters.NumberFilter):
    field_class = forms.IntegerField


def rows_passing(chosen: filters.FilterSet) -> QuerySet[Any]:
    """A filter that cannot be read selects nothing: the whole list would pass for its answer."""
    return chosen.qs if chosen.is_valid() else chosen.queryset.none()
