import hashlib

from django.contrib.auth.models import AbstractUser
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _

from network.common.access import Ability
from network.common.bounds import one_of
from network.common.reach import Place
from network.pipes.models import Network


class Role(models.TextChoices):
    CREW = "crew", _("Crew")
    PLANNER = "planner", _("Planner")
    MANAGER = "manager", _("Manager")
    ADMIN = "admin", _("Admin")


ABILITIES: dict[str, frozenset[Ability]] = {
    Role.MANAGER: frozenset({Ability.READ}),
    Role.CREW: frozenset({Ability.READ, Ability.RECORD}),
    Role.PLANNER: frozenset({Ability.READ, Ability.RECORD, Ability.PLAN}),
    Role.ADMIN: frozenset(Ability),
}


NETWORK_ROLES = (Role.MANAGER, Role.CREW, Role.PLANNER)


class KeptToNetworks(models.Model):
    #: Roles by network id, or null for all networks. With no foreign key, deleting a network widens nothing.
    network_roles = models.JSONField(null=True, blank=True, editable=False)

    class Meta:
        abstract = True

    @property
    def roles_in_words(self) -> list[tuple[str, str]]:
        roles = self.network_roles or {}
        return [(x.name, str(Role(roles[str(x.pk)]).label)) for x in Network.objects.filter(pk__in=roles)]


class User(AbstractUser, KeptToNetworks):
    role = models.CharField(_("role"), max_length=10, choices=Role, default=Role.MANAGER)
    #: Raised to end every sign-in made so far.
    sign_in_round = models.PositiveIntegerField(default=0, editable=False)
    #: Who they are to the single sign-on provider: its issuer, a space and its subject.
    identity = models.TextField(blank=True, editable=False)

    #: The ``network_roles`` of the token that this request came with.
    token_roles: dict[str, str] | None = None

    class Meta:
        ordering = ["username"]
        constraints = [
            one_of("role", Role.values),
            models.UniqueConstraint(
                fields=["identity"], condition=~models.Q(identity=""), name="accounts_user_identity_unique"
            ),
        ]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def clean(self) -> None:
        super().clean()
        if self._state.adding and User.objects.filter(username__iexact=self.username).exists():
            raise ValidationError({"username": _("Someone has that name already.")})
        self.check_limits()

    def check_limits(self) -> None:
        if self.role == Role.ADMIN and self.network_roles is not None:
            raise ValidationError(_("An admin gives out the roles, and so cannot be kept to some networks."))

    def _get_session_auth_hash(self, secret: str | None = None) -> str:
        usual = super()._get_session_auth_hash(secret)  # type: ignore[misc]
        if not self.sign_in_round:
            return usual
        return salted_hmac(
            "sign-in round", f"{usual} {self.sign_in_round}", secret, algorithm="sha256"
        ).hexdigest()

    @property
    def abilities(self) -> frozenset[Ability]:
        return ABILITIES[self.role]

    def role_in(self, network_id: int) -> str | None:
        return self.role if self.network_roles is None else self.network_roles.get(str(network_id))

    @property
    def limits(self) -> dict[Place, frozenset[Ability]] | None:
        """The abilities in each network that they are kept to, and outside any. None if they are not."""
        if self.token_roles is not None:
            held: dict[Place, frozenset[Ability]] = {
                int(key): ABILITIES[role] & ABILITIES[own]
                for key, role in self.token_roles.items()
                if (own := self.role_in(int(key)))
            }
            return held | {None: ABILITIES[Role.MANAGER]}
        if self.network_roles is None:
            return None
        held = {int(key): ABILITIES[role] for key, role in self.network_roles.items()}
        return held | {None: self.abilities}


def digest_of(key: str) -> str:
    """A key is 160 random bits, so a fast hash with no salt is enough."""
    return hashlib.sha256(key.encode()).hexdigest()


class ApiToken(KeptToNetworks):
    person = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("name"), max_length=100, blank=True)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    ending = models.CharField(max_length=4, editable=False)  # of the key, to tell tokens apart
    created = models.DateTimeField(default=timezone.now, editable=False)
    valid_until = models.DateField(_("last day"), null=True, blank=True)
    last_used = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.name} …{self.ending}".strip()

    @property
    def has_expired(self) -> bool:
        return self.valid_until is not None and self.valid_until < timezone.localdate()


class Action(models.TextChoices):
    ADDED = "added", _("Account created")
    RENAMED = "renamed", _("Name changed")
    ROLE = "role", _("Role changed")
    NETWORKS = "networks", _("Networks changed")
    DEACTIVATED = "deactivated", _("Deactivated")
    ACTIVATED = "activated", _("Activated")
    PASSWORD = "password", _("Password changed")
    TOKEN_ISSUED = "token_issued", _("Token issued")
    TOKEN_REVOKED = "token_revoked", _("Token revoked")


class AccountChange(models.Model):
    """What was done to an account. Only admins see these, so they are not in the site's history."""

    person = models.ForeignKey(User, models.CASCADE, related_name="changes")
    at = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # None: a command, or sign-on
    action = models.CharField(max_length=20, choices=Action)
    role = models.CharField(max_length=10, choices=Role)  # after the change
    detail = models.TextField(blank=True)  # the token, or the roles by network
    by_sign_on = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.get_action_display()
