"""The People pages, and a person's own."""

from copy import copy
from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from rest_framework.authtoken.models import Token

from decision_support.accounts import people
from decision_support.accounts.forms import NewPersonForm, PersonForm
from decision_support.accounts.models import Action, User
from network.common.access import Ability, requires, signed_in_user

admins_only = requires(Ability.ADMINISTER)


def _posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def _show_once(request: HttpRequest, person: User, **secret: str) -> HttpResponse:
    """Go to the person's page, which shows the secret one time. Reloading it then makes no new one."""
    request.session[f"secret-{person.pk}"] = secret
    return redirect("accounts:person", person.pk)


@admins_only
def everyone(request: HttpRequest) -> HttpResponse:
    rows = User.objects.select_related("auth_token").order_by("-is_active", "username")
    return render(request, "accounts/people.html", {"people": rows})


@admins_only
def add(request: HttpRequest) -> HttpResponse:
    form = NewPersonForm(_posted(request), initial={"role": "crew"})
    if form.is_valid():
        password = people.add_person(form.instance, signed_in_user(request))
        return _show_once(request, form.instance, password=password)
    return render(request, "accounts/add.html", {"form": form})


@admins_only
@never_cache
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    form = PersonForm(_posted(request), instance=copy(person))
    if form.is_valid():
        try:
            people.change_person(form.instance, signed_in_user(request))
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, _("Saved: %(record)s.") % {"record": form.instance})
            return redirect("home" if person == request.user else "accounts:people")
    context = {
        "person": person,
        "form": form,
        "secret": request.session.pop(f"secret-{pk}", None),
        "token": Token.objects.filter(user=person).first(),
        "changes": person.changes.select_related("by")[:50],
    }
    return render(request, "accounts/person.html", context)


@admins_only
@require_POST
def reset_password(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    password = people.reset_password(person, signed_in_user(request))
    update_session_auth_hash(request, person)  # an admin who resets their own must live to read it
    return _show_once(request, person, password=password)


@admins_only
@require_POST
def issue_token(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk, is_active=True)
    return _show_once(request, person, token=people.issue_token(person, signed_in_user(request)))


@admins_only
@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    people.revoke_token(get_object_or_404(User, pk=pk), signed_in_user(request))
    messages.success(request, _("The token no longer works."))
    return redirect("accounts:person", pk)


@requires(Ability.READ)
def profile(request: HttpRequest) -> HttpResponse:
    person = signed_in_user(request)
    form = PasswordChangeForm(person, _posted(request))
    form.fields["new_password1"].help_text = _(
        "At least 8 characters; not only digits, and not a common one."
    )
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        people.log(person, Action.PASSWORD, person)
        messages.success(request, _("Your password is changed, and your other devices are signed out."))
        return redirect("accounts:profile")
    return render(request, "accounts/profile.html", {"form": form})
