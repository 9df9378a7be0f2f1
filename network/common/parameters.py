"""Query parameters that an API route does not know. Ignored, a misspelt filter would return everything."""

import difflib
from typing import Any
from urllib.parse import quote

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

MOST_NAMED = 10


class KnownParameters(BasePermission):
    """Names them in a Warning header, or refuses them if the request has ``Prefer: handling=strict``.

    This is a permission because nothing else of a view's is sure to run before its action.
    """

    def has_permission(self, request: Request, view: Any) -> bool:
        given = set(request.query_params) - {"format"}
        if getattr(view, "paginator", None):
            given -= {"page", "page_size"}
        if not given:
            return True
        known = _filters_of(request, view)
        if given - known:
            known |= _declared_by(request, view)
        unknown = sorted(given - known)[:MOST_NAMED]
        if not unknown:
            return True
        if "handling=strict" in request.headers.get("Prefer", "").lower().replace('"', "").replace(" ", ""):
            raise serializers.ValidationError({name: [_complaint(name, known)] for name in unknown})
        names = ", ".join(quote(name[:60], errors="replace") for name in unknown)
        view.headers["Warning"] = f'299 - "Unknown parameters were ignored: {names}"'
        return True


def _complaint(name: str, known: set[str]) -> str:
    if near := difflib.get_close_matches(name, known, n=1):
        return _("There is no such parameter. Did you mean %(name)s?") % {"name": near[0]}
    return _("There is no such parameter.")


def _filters_of(request: Request, view: Any) -> set[str]:
    names = set()
    filtered = getattr(view, "filterset_class", None) or getattr(view, "filterset_fields", None)
    for backend in view.filter_backends if filtered else ():
        for name, field in backend().get_filterset(request, view.get_queryset(), view).form.fields.items():
            suffixes = getattr(field.widget, "suffixes", [None])
            names |= {f"{name}_{suffix}" if suffix else name for suffix in suffixes}
    return names


def _declared_by(request: Request, view: Any) -> set[str]:
    """Those that ``extend_schema`` gives the action."""
    handler = getattr(view, getattr(view, "action", None) or str(request.method).lower(), None)
    schema = getattr(handler, "kwargs", {}).get("schema", type(view.schema))()
    schema.view, schema.method = view, request.method
    names = set()
    for parameter in schema.get_override_parameters():
        if isinstance(parameter, OpenApiParameter):
            names.add(parameter.name)
        else:
            names |= set((parameter() if isinstance(parameter, type) else parameter).fields)
    return names
