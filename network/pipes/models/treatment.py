from django.db import models
from django.utils.translation import gettext_lazy as _

from network.common.bounds import one_of
from network.pipes.models.event import Event


class TreatmentKind(models.TextChoices):
    LINING = "lining", _("Lining")
    CATHODIC = "cathodic", _("Cathodic protection")
    INSULATION = "insulation", _("New insulation")
    DRAINAGE = "drainage", _("Drainage")
    OTHER = "other", _("Other treatment")


class Treatment(Event):
    """Work that protects the pipe from its date on, and leaves it in the ground."""

    route = "treatment"

    kind = models.CharField(_("kind"), max_length=20, choices=TreatmentKind)

    class Meta(Event.Meta):
        verbose_name = _("treatment")
        verbose_name_plural = _("treatments")
        constraints = [*Event.Meta.constraints, one_of("kind", TreatmentKind.values)]
