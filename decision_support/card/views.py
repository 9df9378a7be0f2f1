from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe
from django_htmx.http import reswap, retarget, trigger_client_event

from decision_support.card import panels
from network.common.access import Ability, requires
from network.pipes.current import open_network
from network.pipes.forms.damage import DamageForm
from network.pipes.models import Damage, Section


@requires(Ability.READ)
@require_safe
def section(request: HttpRequest, pk: int) -> HttpResponse:
    """The decision and the history. The folded panels load when they are opened."""
    card = _card(request, pk)
    open_network(request, card.section.network_id)
    return render(request, "card/section.html", card.context | panels.summary(card) | panels.history(card))


@requires(Ability.READ)
@require_safe
def panel(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    card = _card(request, pk)
    return render(request, f"card/{name}.html", card.context | panels.PANELS[name](card))


@requires(Ability.RECORD)
@require_http_methods(["GET", "POST"])
def add_damage(request: HttpRequest, pk: int) -> HttpResponse:
    """The crews' damage form, inside the card. Saving tells the panels to refresh."""
    section = _card(request, pk).section
    posted = request.method == "POST"
    form = DamageForm(
        request.POST if posted else None, request.FILES if posted else None, instance=Damage(section=section)
    )
    saved = form.store()
    context = {"form": form, "section": section, "action": request.path, "back": section.get_absolute_url()}
    if not request.headers.get("HX-Request"):
        if saved:
            messages.success(request, _("The damage is saved."))
            return redirect(section)
        context |= {"network": section.network, "heading": _("Record a damage")}
        return render(request, "pipes/event_edit.html", context)
    response = render(request, "card/add_damage.html", context | {"saved": saved})
    if saved:
        trigger_client_event(response, "record-saved")
    return reswap(retarget(response, "#add-damage"), "innerHTML")


def _card(request: HttpRequest, pk: int) -> panels.Card:
    sections = Section.objects.select_related("network").defer("geometry")
    return panels.Card(get_object_or_404(sections, pk=pk), request.user)
