"""The base of every form that adds or edits a record."""

import datetime
import uuid
from dataclasses import dataclass
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from network.common.faults import outages_raised
from network.history.models import ChangeSet, Submission
from network.history.record import EditConflict, Record, past_versions
from network.history.sql import execute
from network.history.validation import check_unique, refusal_of
from network.history.versions import Difference, as_record, differences

R = TypeVar("R", bound=Record)

SUBMISSIONS_KEPT = datetime.timedelta(days=30)


@dataclass(frozen=True)
class Conflict:
    """What someone else did to the record while the form was open."""

    last_change: ChangeSet | None
    differences: list[Difference]


class RecordForm(forms.ModelForm[R]):
    """Call ``store()`` in place of ``is_valid()`` and ``save()``. Override ``save`` to store more."""

    template_name = "history/form.html"
    #: Fields that are an answer to the form's own question, and so do not make a submission another one.
    confirmations: tuple[str, ...] = ()

    version = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=0, max_value=2**31 - 1)
    submission = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.adding = self.instance._state.adding
        self.conflict: Conflict | None = None
        whole = {name: int(x) for name, x in self.initial.items() if isinstance(x, float) and x.is_integer()}
        self.initial = {**self.initial, **whole}  # 500, not 500.0
        self.initial = {**self.initial, "version": self.instance.version, "submission": uuid.uuid4().hex}

    def full_clean(self) -> None:
        with outages_raised():
            super().full_clean()

    def store(self) -> R | None:
        """The stored record, or None when the form must be shown again. Sent twice, it stores once."""
        if not self.is_bound:
            return None
        key = self._submission_key()
        try:
            with transaction.atomic():
                if key and (earlier := self._stored_as(key)):
                    return earlier
                record = self._save_if_valid()
                if record and key:
                    Submission.objects.filter(at__lt=timezone.now() - SUBMISSIONS_KEPT).delete()
                    Submission.objects.update_or_create(key=key, defaults={"record_id": record.pk})
                return record
        except EditConflict:
            self._report_conflict()
        except IntegrityError as error:
            self.add_error(None, refusal_of(type(self.instance), error))
        return None

    def _save_if_valid(self) -> R | None:
        self.is_valid()
        # A form with no version at all was not made by our page, and has nothing to be compared with.
        if not self.adding and self.cleaned_data.get("version") not in (None, self.instance.version):
            raise EditConflict
        if not self.errors:
            try:
                check_unique(self.instance, self.fields)
            except ValidationError as error:
                self.add_error(None, error)
        if self.errors:
            return None
        edited = set(self.changed_data) - {"version", "submission"}
        return self.save() if self.adding or edited else self.instance

    def _submission_key(self) -> uuid.UUID | None:
        """The same for the same form with the same entries. Changed and sent again, it is a new one."""
        if not self["submission"].data:
            return None
        entries = [
            (name, getattr(self[name].data, "size", self[name].data))
            for name in self.fields
            if name not in self.confirmations
        ]
        return uuid.uuid5(uuid.NAMESPACE_OID, ascii((self.instance._meta.label, self.instance.pk, entries)))

    def _stored_as(self, key: uuid.UUID) -> R | None:
        execute("SELECT pg_advisory_xact_lock(%s)", [key.int >> 65])  # the second tap waits for the first
        stored = Submission.objects.filter(key=key).values("record_id")
        return type(self.instance)._base_manager.filter(pk__in=stored).first()

    def _report_conflict(self) -> None:
        """Keep what was typed, take over what only the other person changed, and let a second save pass."""
        model = type(self.instance)
        present = model._base_manager.filter(pk=self.instance.pk).first()
        if present is None:
            self.add_error(None, _("Someone else deleted this record after you opened it."))
            return
        versions = past_versions(model).filter(id=present.pk).order_by("-history_id")
        seen, last = versions.filter(version=self.cleaned_data.get("version")).first(), versions.first()
        data = self.data.copy()  # type: ignore[attr-defined]
        data[self.add_prefix("version")] = present.version
        if seen:
            then, now = self.values_of(as_record(model, seen)), self.values_of(present)
            for name in then.keys() & self.fields.keys():
                field = self.fields[name]
                if then[name] != now[name] and not field.has_changed(then[name], self[name].data):
                    data[self.add_prefix(name)] = field.prepare_value(now[name])
        self.data = data
        self.conflict = Conflict(last and last.change_set, differences(model, seen, present) if seen else [])

    def values_of(self, record: Any) -> dict[str, Any]:
        """A record's values as this form's fields take them."""
        return forms.model_to_dict(record, list(self.fields))
