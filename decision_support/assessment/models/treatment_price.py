from django.db import models
from django.utils.translation import gettext_lazy as _

from network.common.bounds import MONEY, one_of
from network.history.record import Record
from network.pipes.models import Network, TreatmentKind


class TreatmentPrice(Record):
    """What a treatment costs. Only a priced one is offered beside replacement."""

    network = models.ForeignKey(
        Network, models.CASCADE, related_name="treatment_prices", verbose_name=_("network")
    )
    kind = models.CharField(_("treatment"), max_length=20, choices=TreatmentKind)
    per_metre = models.FloatField(_("price per metre"), validators=MONEY.validators)
    fixed = models.FloatField(_("fixed price"), default=0.0, blank=True, validators=MONEY.validators)

    class Meta:
        ordering = ["kind"]
        verbose_name = _("price of a treatment")
        verbose_name_plural = _("prices of treatments")
        constraints = [
            models.UniqueConstraint(
                fields=["network", "kind"],
                name="assessment_treatment_price_unique",
                violation_error_message=_("That treatment has a price already."),
            ),
            one_of("kind", TreatmentKind.values),
            MONEY.constraint("per_metre"),
            MONEY.constraint("fixed"),
        ]

    def __str__(self) -> str:
        return self.get_kind_display()

    def derive(self) -> None:
        self.fixed = self.fixed or 0.0
