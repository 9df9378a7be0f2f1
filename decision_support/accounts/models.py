from django.contrib.auth.models import AbstractUser
from django.db import models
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

    @property
    def abilities(self) -> frozenset[Ability]:
        return ABILITIES[self.role]
