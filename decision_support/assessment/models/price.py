from django.db import models
from django.utils.translation import gettext_lazy as _

from network.common.bounds import MONEY, Bounds, one_of
from network.history.record import Record
from network.pipes.models import Laying, Network
from network.pipes.models.section import DIAMETER

# A replacement that cost nothing would always be due.
REPLACEMENT = Bounds(0.01, MONEY.high)
RUNNING_PRICES = (
    "pressure_test",
    "repair",
    "winter_rupture",
    "winter_pinhole",
    "test_pit",
    "insert_fixed",
    "insert_per_m",
)
PRICE_FIELDS = ("replacement", "job", *RUNNING_PRICES)


class Price(Record):
    """A row of the price list.

    A section takes the nearest diameter among the rows of its laying, or else among those for any laying.
    """

    network = models.ForeignKey(Network, models.CASCADE, related_name="prices", verbose_name=_("network"))
    diameter = models.PositiveSmallIntegerField(_("diameter, mm"), validators=DIAMETER.validators)
    laying = models.CharField(_("laying"), max_length=20, choices=Laying, blank=True)
    replacement = models.FloatField(_("replacement, per metre"), validators=REPLACEMENT.validators)
    job = models.FloatField(
        _("fixed price of a job"), default=0.0, db_default=0.0, blank=True, validators=MONEY.validators
    )
    pressure_test = models.FloatField(_("pressure test, per metre a year"), validators=MONEY.validators)
    repair = models.FloatField(_("repair of a damage"), validators=MONEY.validators)
    winter_rupture = models.FloatField(_("heating-season extra, rupture"), validators=MONEY.validators)
    winter_pinhole = models.FloatField(_("heating-season extra, pinhole"), validators=MONEY.validators)
    test_pit = models.FloatField(_("test pit"), validators=MONEY.validators)
    insert_fixed = models.FloatField(_("insert repair, fixed part"), validators=MONEY.validators)
    insert_per_m = models.FloatField(_("insert repair, per metre"), validators=MONEY.validators)

    class Meta:
        ordering = ["laying", "diameter"]
        verbose_name = _("price")
        verbose_name_plural = _("prices")
        constraints = [
            models.UniqueConstraint(
                fields=["network", "diameter", "laying"],
                name="assessment_price_unique",
                violation_error_message=_("The price list has a row for that diameter and laying already."),
            ),
            one_of("laying", ["", *Laying.values]),
            DIAMETER.constraint("diameter"),
            REPLACEMENT.constraint("replacement"),
            MONEY.constraint("job"),
            *(MONEY.constraint(field) for field in RUNNING_PRICES),
        ]

    def __str__(self) -> str:
        laying = self.get_laying_display() or _("Any laying")
        return _("%(diameter)s mm, %(laying)s") % {"diameter": self.diameter, "laying": laying.lower()}

    def derive(self) -> None:
        self.job = self.job or 0.0
