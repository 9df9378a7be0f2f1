"""The answers to requests that went wrong. A program gets JSON, and a person gets a page."""

import sys

from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.views import defaults

from decision_support.operations import health
from network.common.faults import is_disk_full, is_outage
from network.common.refusals import refusal, unavailable


def _is_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    # Django blames the request for a session that it could not store.
    if is_disk_full(exception) or is_outage(exception):
        return server_error(request)
    if isinstance(exception, RequestDataTooBig):
        return refusal(request, 413, _("The request is too large. Send it in parts."))
    if _is_api(request):
        return refusal(request, 400, _("The request was not understood. Check its address and host name."))
    return defaults.bad_request(request, exception)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if _is_api(request):
        return refusal(request, 404, _("Not found."))
    return defaults.page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    error = sys.exception()
    if is_disk_full(error):
        health.mark_disk_full()
        return unavailable(request, _("The server’s disk is full. Tell an admin, and try again later."))
    if is_outage(error):
        return unavailable(request)
    if _is_api(request):
        return refusal(request, 500, _("Something went wrong on the server"))
    return defaults.server_error(request)
