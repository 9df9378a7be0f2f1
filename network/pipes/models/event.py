import datetime
from typing import ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from network.common.bounds import MONEY, Bounds
from network.history.record import Record
from network.pipes.models.network import Network
from network.pipes.models.section import Section

DATE = Bounds(datetime.date(1800, 1, 1), datetime.date(2200, 12, 31))
POSITION = Bounds(0, 1_000_000)  # metres from the start node


def validate_not_future(date: datetime.date) -> None:
    # A day of grace, because a crew may be some time zones ahead of the server.
    if date > timezone.localdate() + datetime.timedelta(days=1):
        raise ValidationError(_("The date is in the future."), code="future")


class Event(Record):
    """Something that happened to a section on a date."""

    #: Its pages are ``pipes:ROUTE``, ``pipes:ROUTEs``, ``pipes:ROUTE_add``, ``_edit`` and ``_delete``.
    route: ClassVar[str]

    # Always the section's network; a composite foreign key holds that. It makes a code unique in a network.
    network = models.ForeignKey(Network, models.CASCADE, editable=False, related_name="%(class)ss")
    section = models.ForeignKey(Section, models.CASCADE, related_name="%(class)ss", verbose_name=_("section"))
    code = models.CharField(_("act number"), max_length=100, blank=True)
    date = models.DateField(_("date"), validators=[*DATE.validators, validate_not_future])
    cost = models.DecimalField(
        _("cost"), max_digits=16, decimal_places=2, null=True, blank=True, validators=MONEY.validators
    )
    note = models.TextField(_("note"), max_length=2000, blank=True)

    class Meta:
        abstract = True
        ordering = ["-date", "-pk"]
        indexes = [models.Index(fields=["network", "date"])]
        constraints = [
            models.UniqueConstraint(
                fields=["network", "code"],
                condition=~models.Q(code=""),
                name="%(app_label)s_%(class)s_code_unique",
                violation_error_message=_("Another record of this network has that act number."),
            ),
            DATE.constraint("date"),
            MONEY.constraint("cost"),
        ]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.date_shown}"

    @property
    def date_shown(self) -> str:
        return date_format(self.date)

    @property
    def full_name(self) -> str:
        return f"{self}, {Section._meta.verbose_name} {self.section}"

    def derive(self) -> None:
        if self.section_id:
            self.network_id = self.section.network_id

    def get_absolute_url(self) -> str:
        return reverse(f"pipes:{self.route}", args=[self.pk])

    def check_position(self, position: float | None, field: str = "position") -> None:
        if self.section_id and position is not None and position > self.section.length:
            message = _("The position is beyond the end of the section, which is %(length)g m long.")
            raise ValidationError({field: message % {"length": self.section.length}})
