"""The People pages, and a person's own."""

import json
from copy import copy
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import LoginView
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from decision_support.accounts import people
from decision_support.accounts.forms import NewPersonForm, PersonForm, TokenForm
from decision_support.accounts.models import Action, ApiToken, User
from network.common.access import Ability, public, requires, signed_in_user

admins_only = requires(Ability.ADMINISTER)

SECRET_COOKIE, SECRET_SECONDS = "secret", 60


@public
class SignIn(LoginView):
    template_name = "accounts/sign_in.html"

    def get_context_data(self, **more: Any) -> dict[str, Any]:
        return super().get_context_data(sign_on=settings.SIGN_ON is not None, **more)


def _posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def _show_once(request: HttpRequest, person: User, **secret: str) -> HttpResponse:
    """Go to the person's page, which shows the secret one time. Reloading it then makes no new one.

    It travels in a cookie, since the session would write it to the database.
    """
    response = redirect("accounts:person", person.pk)
    response.set_signed_cookie(
        SECRET_COOKIE,
        json.dumps(secret),
        salt=f"{request.user.pk} {person.pk}",
        max_age=SECRET_SECONDS,
        path=response["Location"],
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Strict",
    )
    return response


def _person_page(request: HttpRequest, person: User, **forms: Any) -> HttpResponse:
    secret = request.get_signed_cookie(
        SECRET_COOKIE, None, salt=f"{request.user.pk} {person.pk}", max_age=SECRET_SECONDS
    )
    context = {
        "person": person,
        "form": PersonForm(instance=person),
        "token_form": TokenForm(),
        "secret": secret and json.loads(secret),
        "changes": person.changes.select_related("by")[:50],
    }
    response = render(request, "accounts/person.html", context | forms)
    if secret:
        response.delete_cookie(SECRET_COOKIE, path=request.path)
    return response


@admins_only
def everyone(request: HttpRequest) -> HttpResponse:
    rows = User.objects.prefetch_related("tokens").order_by("-is_active", "username")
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
    return _person_page(request, person, form=form)


@admins_only
@require_POST
def reset_password(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk, identity="")
    password = people.reset_password(person, signed_in_user(request))
    update_session_auth_hash(request, person)  # an admin who resets their own must live to read it
    return _show_once(request, person, password=password)


@admins_only
@require_POST
def issue_token(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk, is_active=True)
    form = TokenForm(request.POST, instance=ApiToken(person=person))
    if not form.is_valid():
        return _person_page(request, person, token_form=form)
    return _show_once(request, person, token=people.issue_token(form.instance, signed_in_user(request)))


@admins_only
@require_POST
def revoke_token(request: HttpRequest, pk: int, token_id: int) -> HttpResponse:
    tokens = get_object_or_404(User, pk=pk).tokens.filter(pk=token_id)
    people.revoke_tokens(tokens, signed_in_user(request))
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
