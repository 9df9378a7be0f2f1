"""Adding and changing many records by their codes, all or nothing."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django.db import transaction
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from network.history.api.serializers import content_of
from network.history.api.views import Conflict, RecordViewSet
from network.history.bulk import create_with_history, update_with_history
from network.history.record import EditConflict, Record

R = TypeVar("R", bound=Record)
Key = tuple[Any, ...]


class UpsertResultSerializer(serializers.Serializer[Any]):
    created = serializers.IntegerField()
    updated = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    ids = serializers.ListField(child=serializers.IntegerField(), help_text="In the order of the rows.")


class UpsertViewSet(RecordViewSet[R]):
    #: The fields that tell which record a row is.
    natural_key: tuple[str, ...] = ("code",)
    most_rows = 5000

    @extend_schema(responses=UpsertResultSerializer)
    @action(detail=False, methods=["post"], pagination_class=None, filter_backends=[])
    def bulk(self, request: Request) -> Response:
        """Add the rows whose code is new and change the given fields of the others, all or nothing.

        Errors are keyed by the row's position, from 0. At most 5,000 rows a request.
        """
        rows: Any = request.data
        if not isinstance(rows, list) or len(rows) > self.most_rows:
            message = _("Send a list of at most %(most)d records.") % {"most": self.most_rows}
            raise serializers.ValidationError({"non_field_errors": [message]})
        serializer: Any = self.get_serializer(partial=True)
        serializer.preload([row for row in rows if isinstance(row, Mapping)])
        errors: dict[int, Any] = {}
        read = self._read(serializer, rows, errors)
        with transaction.atomic():
            stored, records = self._stored(list(read)), {}
            for key, (position, values) in read.items():
                try:
                    records[key] = self._build(serializer, position, stored.get(key), values)
                except serializers.ValidationError as error:
                    errors[position] = error.detail
            if errors:
                raise serializers.ValidationError({str(row): errors[row] for row in sorted(errors)})
            added = [record for key, record in records.items() if key not in stored]
            changed = [
                records[key] for key, old in stored.items() if content_of(old) != content_of(records[key])
            ]
            self.save_many(added, changed)
        counts = {"created": len(added), "updated": len(changed), "unchanged": len(stored) - len(changed)}
        return Response({**counts, "ids": [record.pk for record in records.values()]})

    def save_many(self, added: list[R], changed: list[R]) -> None:
        create_with_history(added)
        update_with_history(changed)

    def _read(self, serializer: Any, rows: list[Any], errors: dict[int, Any]) -> dict[Key, tuple[int, Any]]:
        read: dict[Key, tuple[int, Any]] = {}
        for position, row in enumerate(rows):
            try:
                values = serializer.to_internal_value(row)
            except serializers.ValidationError as error:
                errors[position] = error.detail
                continue
            key = tuple(getattr(values.get(name), "pk", values.get(name)) for name in self.natural_key)
            if missing := [name for name in self.natural_key if values.get(name) in (None, "")]:
                errors[position] = {name: [_("A bulk upsert needs this field.")] for name in missing}
            elif key in read:
                message = _("Row %(row)d is the same record.") % {"row": read[key][0]}
                errors[position] = {self.natural_key[-1]: [message]}
            else:
                read[key] = position, values
        return read

    def _stored(self, keys: list[Key]) -> dict[Key, R]:
        among = {f"{name}__in": {key[part] for key in keys} for part, name in enumerate(self.natural_key)}
        candidates = self.get_queryset().filter(**among).select_for_update(of=["self"], no_key=True)
        found = {tuple(map(record.serializable_value, self.natural_key)): record for record in candidates}
        return {key: found[key] for key in keys if key in found}

    def _build(self, serializer: Any, position: int, stored: R | None, values: dict[str, Any]) -> R:
        if stored and values.get("version") not in (None, stored.version):
            raise Conflict({str(position): {"version": [str(EditConflict())]}})
        record = serializer.build(stored, values)
        if (
            stored
            and content_of(stored) != content_of(record)
            and not stored.may_be_changed_by(self.request.user)
        ):
            message = _("You may change only your own entries.")
            raise exceptions.PermissionDenied({str(position): {"non_field_errors": [message]}})
        return record
