from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from network.history.changes import change_set
from network.history.models import Source

Handler = Callable[[HttpRequest], HttpResponse]


def change_set_middleware(get_response: Handler) -> Handler:
    """Makes each request one change set."""

    def middleware(request: HttpRequest) -> HttpResponse:
        source = Source.API if request.path.startswith("/api/") else Source.PAGE
        # Asked late: the API learns its user from the token, inside the view.
        with change_set(source, lambda: request.user):
            return get_response(request)

    return middleware
