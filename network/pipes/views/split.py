"""The page that shows what splitting a section would give, and does it."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from network.common.access import Ability, requires
from network.history.record import EditConflict
from network.pipes import splitting
from network.pipes.current import open_network
from network.pipes.forms.widgets import PositionsField
from network.pipes.models import Section
from network.pipes.views.done import say_done


class SplitForm(forms.Form):
    at = PositionsField(
        label=_("Cut at, m from the start"), help_text=_("One distance or several: 120; 160.")
    )
    version = forms.IntegerField(required=False)


@requires(Ability.PLAN)
def section_split(request: HttpRequest, pk: int) -> HttpResponse:
    section = get_object_or_404(Section, pk=pk)
    network, posted = open_network(request, section.network_id), request.method == "POST"
    asked = {"at": "; ".join(request.GET.getlist("at"))} if "at" in request.GET else None
    form, parts = SplitForm(request.POST if posted else asked), []
    try:
        if form.is_valid() and posted:
            return _split(request, section, form.cleaned_data)
        if form.is_valid():
            parts = splitting.parts_of(section, form.cleaned_data["at"])
    except forms.ValidationError as error:
        form.add_error("at", error)
    except EditConflict as conflict:
        form.add_error("at", str(conflict))
    context = {"network": network, "section": section, "form": form, "parts": parts}
    return render(request, "pipes/split.html", context)


def _split(request: HttpRequest, section: Section, entered: dict[str, Any]) -> HttpResponse:
    parts = splitting.split(section, entered["at"], entered["version"])
    codes = ", ".join(part.code for part in parts)
    say_done(request, _("Section %(code)s is now %(parts)s.") % {"code": section.code, "parts": codes})
    return redirect(reverse("pipes:sections", args=[section.network_id], query={"q": section.code[:90]}))
