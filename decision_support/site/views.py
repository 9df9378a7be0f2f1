"""The few pages that belong to no app."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views import i18n

from decision_support.accounts.models import Role
from network.common.access import Ability, public, requires, signed_in_user
from network.pipes.current import current_network


@requires(Ability.READ)
def home(request: HttpRequest) -> HttpResponse:
    """Send each role to the page where its work starts."""
    network = current_network(request)
    if network is None:
        return render(request, "site/welcome.html")
    role = signed_in_user(request).role_in(network.pk)
    if role == Role.CREW:
        return redirect("crews:app")  # the visit readies their phone for work with no signal
    if role == Role.MANAGER:
        return redirect("overview:dashboard", network.pk)
    return redirect("priorities:list" if network.sections.exists() else "guide:start", network.pk)


@public
def set_language(request: HttpRequest) -> HttpResponse:
    return i18n.set_language(request)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return render(request, "site/stale_form.html", status=403)
