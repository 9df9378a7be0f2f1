from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _


def refusal(request: HttpRequest, status: int, message: str) -> HttpResponse:
    """JSON for a program and a page for a person. Neither asks anything of the database."""
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": message}, status=status)
    return HttpResponse(render_to_string("site/refusal.html", {"message": message}), status=status)


def unavailable(request: HttpRequest, message: str = "") -> HttpResponse:
    """Nothing is wrong with the request, and it may be sent again."""
    response = refusal(request, 503, message or _("The database is not answering. Try again in a moment."))
    response["Retry-After"] = "5"
    return response
