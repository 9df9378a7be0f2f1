"""Pages that add, edit and delete any record. An app's view finds the record and calls one of these."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from network.common.reach import focus_on, network_of
from network.history.changes import current_change_set
from network.history.deletion import Refused, check_may_delete, delete_record, records_going_with
from network.history.forms import RecordForm
from network.history.jobs import LARGE, start_deleting
from network.history.models import Source
from network.history.record import EditConflict, Record
from network.history.versions import title_of


def next_page(request: HttpRequest, default: str) -> str:
    """Where ``?next=`` asks to go afterwards, if that is on this site."""
    asked = request.GET.get("next", "")
    local = asked.startswith("/") and asked.isprintable() and url_has_allowed_host_and_scheme(asked, None)
    return asked if local else default


def edit_page(
    request: HttpRequest,
    form_class: Callable[..., RecordForm[Any]],
    record: Record,
    *,
    back: str,
    then: Callable[[Any], str] | None = None,
    template: str = "history/edit.html",
    **context: Any,
) -> HttpResponse:
    """Add an unsaved record or edit a stored one, and go on to ``then(record)``, or else ``back``.

    The page takes ``heading``, ``intro`` and ``delete_url`` from the context.
    """
    adding = record._state.adding
    if not (record.may_be_added_by(request.user) if adding else record.may_be_changed_by(request.user)):
        raise PermissionDenied
    new = _("%(kind)s: new record") % {"kind": capfirst(record._meta.verbose_name)}
    context.setdefault("heading", new if adding else title_of(record))
    posted = request.method == "POST"
    form = form_class(request.POST if posted else None, request.FILES if posted else None, instance=record)
    if stored := form.store():
        _say_once(request, messages.SUCCESS, _("Saved: %(record)s.") % {"record": title_of(stored)})
        for warning in getattr(stored, "warnings", ()):
            _say_once(request, messages.WARNING, warning)
        target = next_page(request, then(stored) if then else back)
        if request.headers.get("HX-Request"):
            return HttpResponseClientRedirect(target, headers={"HX-Trigger": "record-saved"})
        return redirect(target)
    return render(request, template, {"form": form, "back": next_page(request, back), **context})


def _say_once(request: HttpRequest, level: int, text: str) -> None:
    """After a retry, "Saved" twice would read as two records."""
    waiting: Any = messages.get_messages(request)
    said = any(str(message) == text for message in waiting)
    waiting.used = False
    if not said:
        messages.add_message(request, level, text)


def delete_page(request: HttpRequest, record: Record, *, back: str, **context: Any) -> HttpResponse:
    """Say what goes with the record, delete it on a POST, and offer to undo that."""
    focus_on(network_of(record))
    row = type(record)._base_manager.filter(pk=record.pk)
    check_may_delete(request.user, row)
    going = {model._meta.verbose_name_plural: count for model, count in records_going_with(row).items()}
    title, back, problem = title_of(record), next_page(request, back), ""
    if request.method == "POST":
        try:
            if request.POST.get("version", str(record.version)) != str(record.version):
                raise EditConflict
            if sum(going.values()) > LARGE:
                return redirect("history:job", start_deleting(record, request.user, Source.PAGE).pk)
            delete_record(record, record.version)
        except (EditConflict, Refused) as refusal:
            problem = str(refusal)
        else:
            undo = reverse("history:undo", args=[current_change_set().pk])
            text = _("Deleted: %(record)s.") % {"record": title}
            messages.success(request, format_html('{} <a href="{}">{}</a>', text, undo, _("Undo")))
            return redirect(back)
    context |= {"record": record, "title": title, "going": going, "back": back, "problem": problem}
    return render(request, "history/delete.html", context)
