from django.contrib.auth.models import AbstractUser
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from network.common.access import Ability
from network.common.bounds import one_of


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


class User(AbstractUser):
    role = models.CharField(_("role"), max_length=10, choices=Role, default=Role.MANAGER)

    class Meta:
        ordering = ["username"]
        constraints = [one_of("role", Role.values)]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def clean(self) -> None:
        super().clean()
        if self._state.adding and User.objects.filter(username__iexact=self.username).exists():
            raise ValidationError({"username": _("Someone has that name already.")})

    @property
    def abilities(self) -> frozenset[Ability]:
        return ABILITIES[self.role]


class Action(models.TextChoices):
    ADDED = "added", _("Account created")
    RENAMED = "renamed", _("Name changed")
    ROLE = "role", _("Role changed")
    DEACTIVATED = "deactivated", _("Deactivated")
    ACTIVATED = "activated", _("Activated")
    PASSWORD = "password", _("Password changed")
    TOKEN_ISSUED = "token_issued", _("Token issued")
    TOKEN_REVOKED = "token_revoked", _("Token revoked")


class AccountChange(models.Model):
    """What was done to an account. Only admins see these, so they are not in the site's history."""

    person = models.ForeignKey(User, models.CASCADE, related_name="changes")
    at = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # None: the command line
    action = models.CharField(max_length=20, choices=Action)
    role = models.CharField(max_length=10, choices=Role)  # after the change

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.get_action_display()
