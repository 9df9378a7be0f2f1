from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from network.breakers.models.breaker_type import BreakerType
from network.common import folding
from network.common.bounds import YEAR, Bounds, not_empty
from network.history.record import Record

# Wear may pass 1. Far above that, it is a percentage typed as a share.
WEAR = Bounds(0, 3)


class Breaker(Record):
    code = models.CharField(_("code"), max_length=100, unique=True)
    type = models.ForeignKey(
        BreakerType,
        models.PROTECT,
        related_name="breakers",
        verbose_name=pgettext_lazy("of a breaker", "type"),
    )
    substation = models.CharField(_("substation"), max_length=200, blank=True)
    name = models.CharField(_("bay or feeder"), max_length=300, blank=True)
    commissioned = models.PositiveSmallIntegerField(
        _("year commissioned"), null=True, blank=True, validators=YEAR.validators
    )
    mechanical_wear = models.FloatField(
        _("starting mechanical wear"),
        null=True,
        blank=True,
        validators=WEAR.validators,
        help_text=_("Before the first entry of the log: 0 is new, 1 is spent. Empty: not known."),
    )
    switching_wear = models.FloatField(
        _("starting switching wear"), null=True, blank=True, validators=WEAR.validators
    )
    in_service = models.BooleanField(pgettext_lazy("of a breaker", "in service"), default=True)
    simulated = models.BooleanField(_("simulated data"), default=False, editable=False)
    search_text = models.GeneratedField(
        expression=folding.search_text("code", "substation", "name"),
        output_field=models.TextField(),
        db_persist=True,
    )
    sort_key = models.GeneratedField(
        expression=folding.sort_key("code"), output_field=models.TextField(db_collation="C"), db_persist=True
    )

    class Meta:
        ordering = ["sort_key", "pk"]
        verbose_name = _("breaker")
        verbose_name_plural = _("breakers")
        constraints = [
            not_empty("code"),
            YEAR.constraint("commissioned"),
            WEAR.constraint("mechanical_wear"),
            WEAR.constraint("switching_wear"),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        """The site's ``ABSOLUTE_URL_OVERRIDES`` points this at the breaker's card."""
        return reverse("breakers:log", query={"breaker": self.code})

    @property
    def place(self) -> str:
        return ", ".join(filter(None, [self.substation, self.name]))
