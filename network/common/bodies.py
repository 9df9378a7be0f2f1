"""Request bodies: those sent in chunks, those that are too large, and JSON that is nested too deep."""

import tempfile
from typing import IO, Any

from django.conf import settings
from django.core.handlers.wsgi import LimitedStream
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

from network.common.bounds import MEGABYTE
from network.common.refusals import refusal

LARGEST_FORM = 10 * MEGABYTE  # without files; it is read before anyone has signed in
LARGEST_CHUNKED_UPLOAD = 256 * MEGABYTE
DEEPEST_JSON = 50


class BodyMiddleware(MiddlewareMixin):
    """Django reads as many bytes as Content-Length names, and so takes a chunked body for an empty one."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        meta, upload = request.META, request.content_type == "multipart/form-data"
        most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE if request.path.startswith("/api/") else LARGEST_FORM
        if "chunked" in meta.get("HTTP_TRANSFER_ENCODING", "").lower() and not meta.get("CONTENT_LENGTH"):
            if not meta.get("wsgi.input_terminated"):
                return refusal(request, 411, _("This server needs the Content-Length header."))
            most = LARGEST_CHUNKED_UPLOAD if upload else most
            body = tempfile.SpooledTemporaryFile(2 * MEGABYTE)  # noqa: SIM115
            try:
                size = _copy(meta["wsgi.input"], body, most + 1)
            except OSError as error:
                if error.errno:  # the disk or the socket, and not the chunks
                    raise
                return refusal(request, 400, _("The request’s body is cut short or garbled."))
            body.seek(0)
            meta["CONTENT_LENGTH"], request._stream = str(size), LimitedStream(body, size)  # type: ignore[assignment, arg-type]
            rest = meta["wsgi.input"]
        elif upload:
            return None  # files go to disk, and their forms state the limits
        else:
            length = str(meta.get("CONTENT_LENGTH", ""))
            size, rest = int(length) if length.isdecimal() else 0, request
        if size <= most:
            return None
        _copy(rest, None, 4 * most)  # a client that is cut off while sending never reads the answer
        message = _("The request is larger than %(most)d MB. Send it in parts.") % {"most": most // MEGABYTE}
        return refusal(request, 413, message)


def _copy(source: Any, target: IO[bytes] | None, most: int) -> int:
    size = 0
    while size < most and (block := source.read(min(MEGABYTE, most - size))):
        size += len(block)
        if target is not None:
            target.write(block)
    return size


def is_too_deep(value: Any) -> bool:
    """Whatever walks such a value next would run out of stack."""
    level = [value]
    for _depth in range(DEEPEST_JSON + 1):
        nested = [x.values() if type(x) is dict else x for x in level if type(x) in (dict, list)]
        if not nested:
            return False
        level = [item for items in nested for item in items]
    return True


class ShallowJSONParser(JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            if not is_too_deep(data := super().parse(*args, **kwargs)):
                return data
        except RecursionError:
            pass
        raise ParseError(_("The JSON is nested more than %(most)d levels deep.") % {"most": DEEPEST_JSON})
