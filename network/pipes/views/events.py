"""Showing, adding, editing and deleting one damage, insert repair, diagnostic, treatment or replacement."""

from functools import partial
from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from network.common.access import Ability, can, requires
from network.history.editing import delete_page, edit_page
from network.history.versions import differences
from network.pipes.current import open_network
from network.pipes.forms.damage import DamageForm
from network.pipes.forms.events import DiagnosticForm, InsertForm, ReplacementForm, TreatmentForm
from network.pipes.models import (
    Damage,
    Diagnostic,
    Event,
    InsertRepair,
    Network,
    Replacement,
    Section,
    Treatment,
)
from network.pipes.photos import photo_response

FORMS: dict[type[Event], Any] = {
    Damage: DamageForm,
    InsertRepair: InsertForm,
    Diagnostic: DiagnosticForm,
    Treatment: TreatmentForm,
    Replacement: ReplacementForm,
}
SHOWN_APART = ("network", "section", "date", "date_precision", "photo", "more_photos", "damage")


def add(request: HttpRequest, section_id: int, model: type[Event]) -> HttpResponse:
    section = get_object_or_404(Section, pk=section_id)
    headings = {
        Damage: _("Record a damage"),
        InsertRepair: _("Record an insert repair"),
        Diagnostic: _("Record a diagnostic"),
        Treatment: _("Record a treatment"),
        Replacement: _("Record a replacement"),
    }
    back = reverse("pipes:find", args=[section.network_id])
    return _form_page(request, model(section=section), back=back, heading=headings[model])


def edit(request: HttpRequest, pk: int, model: type[Event]) -> HttpResponse:
    event = get_object_or_404(model, pk=pk)
    delete_url = reverse(f"pipes:{model.route}_delete", args=[pk])
    return _form_page(request, event, back=event.get_absolute_url(), delete_url=delete_url)


def _form_page(request: HttpRequest, event: Event, **context: Any) -> HttpResponse:
    template = "pipes/event_form.html" if request.headers.get("HX-Request") else "pipes/event_edit.html"
    return edit_page(
        request,
        partial(DamageForm, editor=request.user) if isinstance(event, Damage) else FORMS[type(event)],
        event,
        template=template,
        network=open_network(request, event.section.network_id),
        section=event.section,
        action=request.get_full_path(),
        **context,
    )


def delete(request: HttpRequest, pk: int, model: type[Event]) -> HttpResponse:
    event = get_object_or_404(model, pk=pk)
    network: Network = open_network(request, event.network_id)
    route = f"pipes:{model.route}s" if can(request.user, Ability.PLAN) else "pipes:find"
    return delete_page(request, event, back=reverse(route, args=[network.pk]), network=network)


def show(request: HttpRequest, pk: int, model: type[Event]) -> HttpResponse:
    event = get_object_or_404(model, pk=pk)
    context = {
        "event": event,
        "network": open_network(request, event.network_id),
        "values": differences(model, None, event, without=SHOWN_APART),
        "changeable": event.may_be_changed_by(request.user),
    }
    return render(request, "pipes/event.html", context)


@requires(Ability.READ)
def photo(request: HttpRequest, pk: int) -> FileResponse:
    return photo_response(get_object_or_404(Damage, pk=pk).photos, request.GET.get("n", "1"))
