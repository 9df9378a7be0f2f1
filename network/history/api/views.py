"""Reading and writing one record at a time."""

from typing import Any, TypeVar

from django.db import IntegrityError, models, transaction
from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, status, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from network.common.access import SAFE_METHODS, is_limited
from network.common.api import whole_parameter
from network.common.reach import Reach, reaching
from network.history import jobs
from network.history.deletion import Refused, check_may_delete, delete_record, records_going_with
from network.history.models import Source
from network.history.record import EditConflict, Record
from network.history.validation import refusal_of
from network.jobs.api import JobSerializer

R = TypeVar("R", bound=Record)
SEEN_VERSION = OpenApiParameter(
    "version", {"type": "integer", "minimum": 1}, description="Refuse with 409 if it is another now."
)


class Conflict(exceptions.APIException):
    status_code = status.HTTP_409_CONFLICT
    default_code = "conflict"


class RecordViewSet(viewsets.ModelViewSet[R]):
    # No docstring here: it would describe every route of a subclass that has none.
    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> models.QuerySet[R]:
        # Ordered by key, so that records added while a client pages through shift nothing.
        return super().get_queryset().select_related("created_by").order_by("pk")

    def get_object(self) -> R:
        try:
            return super().get_object()
        except Http404:
            if self.request.method not in SAFE_METHODS and is_limited(self.request.user):
                with reaching(Reach(self.request.user)):
                    super().get_object()  # it is not missing if they may read it
            raise

    def check_object_permissions(self, request: Request, obj: R) -> None:
        super().check_object_permissions(request, obj)
        if request.method not in SAFE_METHODS and not obj.may_be_changed_by(request.user):
            raise exceptions.PermissionDenied(_("You may change only your own entries."))

    def perform_create(self, serializer: Any) -> None:
        with transaction.atomic():
            serializer.save()

    def perform_update(self, serializer: Any) -> None:
        if serializer.validated_data.get("version") not in (None, serializer.instance.version):
            raise EditConflict
        with transaction.atomic():
            serializer.save()

    @extend_schema(parameters=[SEEN_VERSION], responses={204: None, 202: JobSerializer})
    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Delete the record and what belongs to it. The History page can undo this.

        With more than 10,000 dependent records the answer is a job, with 202.
        """
        record, version = self.get_object(), whole_parameter(request, "version")
        row = type(record)._base_manager.filter(pk=record.pk)
        check_may_delete(request.user, row)
        if version in (None, record.version) and sum(records_going_with(row).values()) > jobs.LARGE:
            job = jobs.start_deleting(record, request.user, Source.API)
            return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)
        delete_record(record, version)
        return Response(status=status.HTTP_204_NO_CONTENT)

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, EditConflict | Refused):
            exc = Conflict(str(exc))
        elif isinstance(exc, IntegrityError):
            exc = Conflict(refusal_of(self.get_queryset().model, exc))
        return super().handle_exception(exc)
