"""Guards that every request passes."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import BadRequest, ImproperlyConfigured, PermissionDenied
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from network.common.access import access_of, can


class AccessMiddleware(MiddlewareMixin):
    """Holds pages to the access that their views state."""

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *args: Any) -> HttpResponse | None:
        access = access_of(view)
        if access is None:
            raise ImproperlyConfigured(f"{view} states no access: decorate it with requires() or public.")
        needed = access.needed(request.method)
        # API views know the user only after reading the token, and then apply the same rule.
        if needed is None or hasattr(view, "cls") or can(request.user, needed):
            return None
        if request.user.is_authenticated:
            raise PermissionDenied
        if request.headers.get("HX-Request"):
            page = request.htmx.current_url_abs_path or "/"  # type: ignore[attr-defined]
            return HttpResponseClientRedirect(redirect_to_login(page).url)
        return redirect_to_login(request.get_full_path())


class RefuseNulMiddleware(MiddlewareMixin):
    """PostgreSQL cannot compare text with a NUL in it, so an address that has one is a bad request."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        if "\0" not in request.path and "%00" not in request.META.get("QUERY_STRING", ""):
            return None
        message = _("The address contains a NUL character.")
        if request.path.startswith("/api/"):
            return JsonResponse({"detail": message}, status=400)
        raise BadRequest(message)
