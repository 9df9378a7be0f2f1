from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from network.breakers.models.breaker import WEAR, Breaker
from network.breakers.models.breaker_type import CURRENT
from network.common.access import Ability
from network.common.bounds import Bounds
from network.common.figures import trimmed
from network.common.generics import StrOrPromise
from network.history.record import Record
from network.pipes.models.event import DATE, validate_not_future

COUNT = Bounds(1, 1_000_000)
#: A current of more than so many breaking currents is taken for amperes typed as kiloamperes.
MOST_OVERLOAD = 2


class EntryKind(models.TextChoices):
    INTERRUPTION = "interruption", _("Interruption")
    OPERATION = "operation", _("No-load operations")
    OVERHAUL = "overhaul", _("Overhaul")
    ESTIMATE = "estimate", _("Expert's estimate")


_STATES_NO_WEAR = Q(mechanical_wear=None, switching_wear=None)


class LogEntry(Record):
    """Something that wore a breaker, or that set its wear. Entries of one day count in the order entered."""

    ability = Ability.RECORD

    breaker = models.ForeignKey(Breaker, models.CASCADE, related_name="log", verbose_name=_("breaker"))
    code = models.CharField(_("entry number"), max_length=100, blank=True)
    date = models.DateField(_("date"), validators=[*DATE.validators, validate_not_future])
    kind = models.CharField(pgettext_lazy("of a log entry", "event"), max_length=20, choices=EntryKind)
    count = models.PositiveIntegerField(_("how many times"), default=1, validators=COUNT.validators)
    current = models.FloatField(_("current, kA"), null=True, blank=True, validators=CURRENT.validators)
    mechanical_wear = models.FloatField(
        _("mechanical wear"), null=True, blank=True, validators=WEAR.validators
    )
    switching_wear = models.FloatField(
        _("switching wear"),
        null=True,
        blank=True,
        validators=WEAR.validators,
        help_text=_(
            "0 is new, 1 is spent. Left empty, a wear is 0 after an overhaul and unchanged otherwise."
        ),
    )
    note = models.TextField(_("note"), max_length=2000, blank=True)

    class Meta:
        ordering = ["-date", "-pk"]
        verbose_name = _("breaker log entry")
        verbose_name_plural = _("breaker log entries")
        indexes = [models.Index(fields=["breaker", "date"]), models.Index(fields=["date", "id"])]
        constraints = [
            models.UniqueConstraint(
                fields=["code"],
                condition=~Q(code=""),
                name="breakers_logentry_code_unique",
                violation_error_message=_("Another entry has that number."),
            ),
            DATE.constraint("date"),
            COUNT.constraint("count"),
            CURRENT.constraint("current"),
            WEAR.constraint("mechanical_wear"),
            WEAR.constraint("switching_wear"),
            models.CheckConstraint(
                condition=Q(_STATES_NO_WEAR, kind="interruption", current__isnull=False)
                | Q(_STATES_NO_WEAR, kind="operation", current=None)
                | Q(kind="overhaul", current=None, count=1)
                | Q(~_STATES_NO_WEAR, kind="estimate", current=None, count=1),
                name="breakers_logentry_fits_its_kind",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {date_format(self.date)}"

    def get_absolute_url(self) -> str:
        return self.breaker.get_absolute_url()

    def clean(self) -> None:
        errors: dict[str, StrOrPromise] = {}
        wears = [name for name in ("mechanical_wear", "switching_wear") if getattr(self, name) is not None]
        if self.kind in (EntryKind.INTERRUPTION, EntryKind.OPERATION):
            errors |= dict.fromkeys(wears, _("Only an overhaul or an estimate states a wear."))
        elif self.kind and self.count not in (None, 1):
            errors["count"] = _("An overhaul or an estimate is entered once.")
        if self.kind == EntryKind.ESTIMATE and not wears:
            errors["mechanical_wear"] = _("An estimate needs at least one of the two wears.")
        if self.kind and (fault := self._fault_of_current()):
            errors["current"] = fault
        if errors:
            raise ValidationError(errors)

    def _fault_of_current(self) -> StrOrPromise | None:
        if self.kind != EntryKind.INTERRUPTION:
            return None if self.current is None else _("Only an interruption has a current.")
        if self.current is None:
            return _("An interruption needs its current.")
        if self.breaker_id and self.current > MOST_OVERLOAD * self.breaker.type.breaking_current:
            message = _("This breaker can break %(limit)s kA. Enter the current in kiloamperes, not amperes.")
            return message % {"limit": trimmed(self.breaker.type.breaking_current)}
        return None
