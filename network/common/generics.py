"""What Django's type stubs promise and Django lacks. Their own helper would load the admin site for it."""

from typing import TYPE_CHECKING

from django.core.paginator import Paginator
from django.db.models import Field
from django.forms import BaseModelForm, ModelChoiceField
from django.utils.functional import Promise

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise
else:
    StrOrPromise = str | Promise


def allow_type_arguments() -> None:
    """So that annotations such as ``ModelForm[Section]`` run."""
    for generic in (BaseModelForm, Field, ModelChoiceField, Paginator):
        generic.__class_getitem__ = classmethod(lambda cls, _arguments: cls)  # type: ignore[union-attr]
