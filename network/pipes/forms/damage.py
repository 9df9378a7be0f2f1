"""A damage with its insert repair and its photos, as one action."""

import datetime
from copy import copy
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from network.pipes.forms.events import NOTE, EventForm, event_fields
from network.pipes.forms.photos import PhotosForm
from network.pipes.forms.widgets import suggest
from network.pipes.models import Damage, DamageKind, DatePrecision, InsertRepair
from network.pipes.models.section import LENGTH
from network.pipes.placing import settle_place, twins_of
from network.pipes.suggestions import usual_causes


class DamageForm(EventForm[Damage], PhotosForm[Damage]):
    confirmations = ("different",)

    kind = forms.ChoiceField(
        label=_("Kind"),
        choices=[*DamageKind.choices, ("", _("Not known"))],
        required=False,
        widget=forms.RadioSelect,
    )
    insert_length = forms.FloatField(
        label=_("Insert length, m"), required=False, validators=LENGTH.validators
    )
    insert_seen = forms.FloatField(required=False, widget=forms.HiddenInput)
    different = forms.BooleanField(label=_("This is a different damage"), required=False)

    class Meta:
        model = Damage
        fields = [name for name in event_fields(Damage) if name not in ("distance", "doubtful")]
        widgets = NOTE

    def __init__(self, *args: Any, editor: Any = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.twins: list[Damage] = []
        self.insert = None if self.adding else InsertRepair.objects.filter(damage=self.instance).first()
        self.insert_now = self.insert.length if self.insert else None
        self.initial = {**self.initial, "insert_length": self.insert_now, "insert_seen": self.insert_now}
        if editor and self.insert and not self.insert.may_be_changed_by(editor):
            self.fields["insert_length"].disabled = True
        self.before = None if self.adding else copy(self.instance)
        if self.instance.date_precision == DatePrecision.DAY:
            del self.fields["date_precision"]
        suggest(self.fields["cause"], lambda: usual_causes(self.instance.section.network_id))

    def clean(self) -> dict[str, Any]:
        entered = super().clean()
        if self.adding and "date" in entered and not entered.get("different"):
            self._point_out_twins(entered["date"])
        if self._insert_edited and entered.get("insert_seen") != self.insert_now:
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data["insert_seen"] = self.insert_now  # type: ignore[index]
            message = _("Someone else changed the insert after you opened this. Save again to overwrite it.")
            self.add_error("insert_length", message)
        return entered

    @property
    def _insert_edited(self) -> bool:
        typed = self.cleaned_data.get("insert_length", self.insert_now)
        return typed not in (self.cleaned_data.get("insert_seen"), self.insert_now)

    def _point_out_twins(self, date: datetime.date) -> None:
        self.twins = twins_of(self.instance.section, date)
        if self.twins:
            self.add_error("different", _("Tick this to save it as well."))

    def save(self, commit: bool = True) -> Damage:
        settle_place(self.instance, self.before)
        damage = super().save()
        if not self._insert_edited:
            return damage
        insert = InsertRepair.objects.filter(damage=damage).first() or InsertRepair(
            damage=damage, section=damage.section, date=damage.date, position=damage.position
        )
        length = self.cleaned_data["insert_length"]
        if length is not None:
            insert.length = length
            insert.save()
        elif insert.pk:
            insert.delete()
        return damage
