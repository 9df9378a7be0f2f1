"""Receiving an entry from a phone's outbox, exactly once however often it is sent."""

from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext as _

from network.crews.forms import ReportForm
from network.crews.models import DamageReport, Receipt
from network.history.sql import execute
from network.pipes.forms.damage import DamageForm
from network.pipes.models import Damage, Network

Answer = dict[str, Any]


class Envelope(forms.Form):
    """Which entry it is, whose, and for where. The rest is what the damage form or the report form takes."""

    key = forms.UUIDField()
    author = forms.IntegerField()
    network = forms.IntegerField()
    section_id = forms.IntegerField(required=False)


@transaction.atomic
def receive(envelope: dict[str, Any], data: Any, files: Any, user: Any) -> Answer:
    """The record and its receipt commit together. A refusal leaves none, so the entry can be mended."""
    key = envelope["key"]
    execute("SELECT pg_advisory_xact_lock(%s)", [key.int >> 65])  # a second tab waits for the first
    if receipt := Receipt.objects.filter(key=key, user=user).first():
        return receipt.answer
    answer = _stored(envelope, data, files)
    if answer["state"] == "sent":
        Receipt.objects.create(key=key, user=user, answer=answer)
    return answer


def _stored(envelope: dict[str, Any], data: Any, files: Any) -> Answer:
    network = Network.objects.filter(pk=envelope["network"]).first()
    if network is None:
        return _refused([_("This network is gone, or you may no longer record in it.")])
    form: DamageForm | ReportForm
    if envelope["section_id"] is None:
        form = ReportForm(data, files, instance=DamageReport(network=network))
    elif section := network.sections.filter(pk=envelope["section_id"]).first():
        form = DamageForm(data, files, instance=Damage(section=section))
    else:
        return _refused([_("That section has been deleted. Choose another, or send this with no section.")])
    if record := form.store():
        warnings = [str(warning) for warning in getattr(record, "warnings", ())]
        return {"state": "sent", "url": record.get_absolute_url(), "messages": warnings}
    problems = [
        f"{form[name].label}: {error}" if name in form.fields else str(error)
        for name, errors in form.errors.items()
        if name != "different"
        for error in errors
    ]
    twins = [_described(twin) for twin in getattr(form, "twins", ())]
    if twins:
        problems.append(
            _("This damage may be recorded already: %(damages)s.") % {"damages": "; ".join(twins)}
        )
    return _refused(problems) | {"twins": bool(twins)}


def _described(damage: Damage) -> str:
    parts = (damage.date_shown, damage.get_kind_display(), damage.cause, damage.created_by)
    return ", ".join(str(part) for part in parts if part)


def _refused(messages: list[str]) -> Answer:
    return {"state": "refused", "messages": messages}
