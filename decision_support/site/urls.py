"""Each app's ``urls.py`` gives its pages, and its ``api`` gives its routes under /api/v1/."""

from importlib import import_module
from importlib.util import find_spec

from django.conf import settings
from django.urls import URLPattern, URLResolver, include, path

from decision_support.site import views


def _modules(name: str) -> list[str]:
    return [f"{app}.{name}" for app in settings.SIPPR_APPS if find_spec(f"{app}.{name}")]


api_patterns = [
    pattern for module in _modules("api") for pattern in getattr(import_module(module), "urlpatterns", [])
]

urlpatterns: list[URLPattern | URLResolver] = [
    path("", views.home, name="home"),
    path("language/", views.set_language, name="set_language"),
    path("api/v1/", include((api_patterns, "api"))),
    *(path("", include(module)) for module in _modules("urls") if module != __name__),
]

handler400 = "decision_support.site.errors.bad_request"
handler404 = "decision_support.site.errors.not_found"
handler500 = "decision_support.site.errors.server_error"
