"""Signing a program in by its token."""

from datetime import timedelta

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from decision_support.accounts.models import ApiToken, User, digest_of

LAST_USE_PRECISION = timedelta(minutes=1)  # so that reading does not write each time


class HashedTokenAuthentication(TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        token = ApiToken.objects.select_related("person").filter(digest=digest_of(key)).first()
        if token is None or not token.person.is_active:
            raise AuthenticationFailed(_("This token is unknown or revoked."))
        if token.has_expired:
            raise AuthenticationFailed(_("This token has expired."))
        now = timezone.now()
        if token.last_used is None or token.last_used < now - LAST_USE_PRECISION:
            unchanged = Q(last_used=token.last_used)
            ApiToken.objects.filter(unchanged, pk=token.pk).update(last_used=now)
        token.person.token_roles = token.network_roles
        return token.person, token
