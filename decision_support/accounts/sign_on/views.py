import logging
from collections.abc import Callable
from datetime import timedelta

import jwt
import requests
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import SuspiciousOperation
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from mozilla_django_oidc.views import OIDCAuthenticationCallbackView, OIDCAuthenticationRequestView

from decision_support.accounts.sign_on.identities import SignOnRefused
from decision_support.accounts.sign_on.provider import library_setting
from network.common.access import public

logger = logging.getLogger(__name__)

#: The provider is asked only at a sign-in, so this is how long someone whom it has dropped can stay.
SIGN_IN_LASTS = timedelta(hours=12)


class _Start(OIDCAuthenticationRequestView):
    get_settings = staticmethod(library_setting)


class _Return(OIDCAuthenticationCallbackView):
    get_settings = staticmethod(library_setting)

    def get(self, request: HttpRequest) -> HttpResponse:
        if "error" in request.GET:  # the library would sign out whoever follows such a link
            raise ValueError(f"the provider answered {request.GET['error'][:100]!r}")
        return super().get(request)

    def login_failure(self) -> HttpResponse:
        raise ValueError("this browser has no sign-in under way")

    def login_success(self) -> HttpResponse:
        response = super().login_success()
        self.request.session.set_expiry(timezone.now() + SIGN_IN_LASTS)
        return response


def _explained(view: Callable[[HttpRequest], HttpResponse], request: HttpRequest) -> HttpResponse:
    if settings.SIGN_ON is None:
        raise Http404
    try:
        return view(request)
    except SignOnRefused as refusal:
        problem = str(refusal)
    except (requests.ConnectionError, requests.Timeout) as error:
        logger.warning("The single sign-on provider cannot be reached: %s", error)
        problem = _("The sign-on service does not answer. Try again, or sign in with a password.")
    except (requests.RequestException, jwt.PyJWTError, SuspiciousOperation, LookupError, ValueError) as error:
        logger.warning("A single sign-on failed: %r", error)
        problem = _("Signing on did not succeed. Try again; the server’s log tells an admin why.")
    messages.error(request, problem)
    return redirect("accounts:sign_in")


@public
@never_cache
def start(request: HttpRequest) -> HttpResponse:
    return _explained(_Start.as_view(), request)


@public
@never_cache
def back(request: HttpRequest) -> HttpResponse:
    return _explained(_Return.as_view(), request)
