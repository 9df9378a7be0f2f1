"""Guards that every request passes."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import BadRequest, ImproperlyConfigured, PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from network.common.access import Ability, access_of, admit, can
from network.common.reach import Reach, focus_on, reaching


class AccessMiddleware(MiddlewareMixin):
    """Holds pages to the access that their views state."""

    def __call__(self, request: HttpRequest) -> Any:
        with reaching(Reach(request.user)):
            return super().__call__(request)

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], args: Any, kwargs: dict[str, Any]
    ) -> HttpResponse | None:
        access = access_of(view)
        if access is None:
            raise ImproperlyConfigured(f"{view} states no access: decorate it with requires() or public.")
        needed = access.needed(request.method)
        if "network_id" in kwargs:
            focus_on(int(kwargs["network_id"]))
        elif getattr(view, "cls", view).__module__.startswith(settings.APPS_OUTSIDE_NETWORKS):
            focus_on(None)
        # API views know the user only after reading the token, and then apply the same rule.
        if needed is None or hasattr(view, "cls") or admit(request.user, needed):
            return None
        if request.user.is_authenticated:
            raise PermissionDenied if can(request.user, Ability.READ) else Http404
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
