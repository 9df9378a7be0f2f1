"""Reading, adding and removing the photos of any record that has ``photos``."""

from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import FileResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from network.common.api import whole_parameter
from network.history.api import RecordViewSet
from network.history.record import Record
from network.pipes.photos import MOST_PHOTOS, all_shrunk, photo_at, photo_response, with_photos

R = TypeVar("R", bound=Record)
NUMBER = OpenApiParameter(
    "n", {"type": "integer", "minimum": 1}, description="Which photo; the first by default."
)
FILES = {
    "type": "array",
    "minItems": 1,
    "maxItems": MOST_PHOTOS,
    "items": {"type": "string", "format": "binary"},
}
UPLOAD = {"type": "object", "properties": {"photo": FILES}, "required": ["photo"]}


@extend_schema_field({"type": "array", "items": {"type": "string"}})
class PhotoAddresses(serializers.Field[Any, Any, list[str], Any]):
    def __init__(self, route: str) -> None:
        super().__init__(
            source="*", read_only=True, help_text="Where to get each photo, with the same token."
        )
        self.route = route

    def to_representation(self, value: Any) -> list[str]:
        if not value.photos:
            return []
        address = reverse(self.route, [value.pk], request=self.context["request"])
        return [f"{address}?n={number}" for number in range(1, len(value.photos) + 1)]


class PhotosViewSet(RecordViewSet[R]):
    @extend_schema(parameters=[NUMBER], responses={(200, "image/jpeg"): OpenApiTypes.BINARY})
    @action(detail=True)
    def photo(self, request: Request, pk: str) -> FileResponse:
        """One of its photos."""
        record: Any = self.get_object()
        return photo_response(record.photos, str(whole_parameter(request, "n") or 1))

    @extend_schema(parameters=[NUMBER], responses={204: None})
    @photo.mapping.delete
    def remove_photo(self, request: Request, pk: str) -> Response:
        """Remove one of its photos. The later ones move up."""
        record: Any = self.get_object()
        gone = photo_at(record.photos, str(whole_parameter(request, "n") or 1))
        record.photos = [name for name in record.photos if name != gone]
        record.save()
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request={"multipart/form-data": UPLOAD})
    @action(detail=True, methods=["post"], parser_classes=[MultiPartParser])
    def photos(self, request: Request, pk: str) -> Response:
        """Add photos in JPEG, HEIC, PNG or WebP, each as a part named `photo`. A repeat adds nothing."""
        record: Any = self.get_object()
        try:
            if not (photos := all_shrunk(request.FILES.getlist("photo"))):
                raise ValidationError(_("Send at least one file."))
            with transaction.atomic():
                record.refresh_from_db(from_queryset=type(record).objects.select_for_update(no_key=True))
                if (names := with_photos(record.photos, photos)) != record.photos:
                    record.photos = names
                    record.save()
        except ValidationError as error:
            raise serializers.ValidationError({"photo": error.messages}) from error
        return Response(self.get_serializer(record).data)
