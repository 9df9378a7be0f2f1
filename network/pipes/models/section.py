from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from network.common import folding
from network.common.bounds import YEAR, Bounds, not_empty, one_of
from network.history.record import Record
from network.pipes.attributes import validate_attributes
from network.pipes.geometry import bare, validate_geometry
from network.pipes.models.network import Network

LENGTH = Bounds(0.0001, 1_000_000)  # metres
DIAMETER = Bounds(5, 5000)  # millimetres
LOAD = Bounds(0, 10**9)  # in the unit of the consumers' loads


class Laying(models.TextChoices):
    NON_WALKABLE_DUCT = "non_walkable_duct", _("Non-walkable duct")
    SEMI_WALKABLE_DUCT = "semi_walkable_duct", _("Semi-walkable duct")
    WALKABLE_DUCT = "walkable_duct", _("Walkable duct")
    ABOVE_GROUND = "above_ground", _("Above ground")
    DUCTLESS = "ductless", _("Ductless")
    INDOOR = "indoor", _("Indoor")


class Pipe(models.TextChoices):
    SUPPLY = "supply", _("Supply pipe")
    RETURN = "return", _("Return pipe")


class Section(Record):
    """A stretch of pipe. Its diameter, laying and material are those of the pipe that lies there now."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="sections", verbose_name=_("network"))
    code = models.CharField(_("code"), max_length=100)
    name = models.CharField(_("name"), max_length=300, blank=True)
    commissioned = models.PositiveSmallIntegerField(_("year commissioned"), validators=YEAR.validators)
    commissioned_approximate = models.BooleanField(_("the year is approximate"), default=False)
    commissioned_assumed = models.BooleanField(_("the year is assumed"), default=False)
    length = models.FloatField(_("length, m"), validators=LENGTH.validators)
    diameter = models.FloatField(_("diameter, mm"), null=True, blank=True, validators=DIAMETER.validators)
    laying = models.CharField(_("laying"), max_length=20, choices=Laying, blank=True)
    material = models.CharField(_("material"), max_length=100, blank=True)
    district = models.CharField(_("district"), max_length=200, blank=True)
    street = models.CharField(
        _("street"), max_length=200, blank=True, help_text=_("The stretch that is dug as one.")
    )
    pipe = models.CharField(
        _("supply or return"),
        max_length=10,
        choices=Pipe,
        blank=True,
        help_text=_("Only if the register lists the two pipes of a route as two sections."),
    )
    start_node = models.CharField(_("start node"), max_length=200, blank=True)
    end_node = models.CharField(_("end node"), max_length=200, blank=True)
    geometry = models.JSONField(_("geometry"), null=True, blank=True, validators=[validate_geometry])
    observed_from = models.PositiveSmallIntegerField(
        _("records complete from"),
        null=True,
        blank=True,
        validators=YEAR.validators,
        help_text=_("Only if this section's records start later than the network's."),
    )
    retired = models.PositiveSmallIntegerField(
        _("year taken out of service"), null=True, blank=True, validators=YEAR.validators
    )
    load_cut = models.FloatField(
        _("load cut off by a failure"),
        null=True,
        blank=True,
        validators=LOAD.validators,
        help_text=_("Only if the network has no nodes and valves to work it out from."),
    )
    attributes = models.JSONField(_("attributes"), default=dict, blank=True, validators=[validate_attributes])
    search_text = models.GeneratedField(
        expression=folding.search_text("code", "name", "start_node", "end_node", "street"),
        output_field=models.TextField(),
        db_persist=True,
    )
    sort_key = models.GeneratedField(
        expression=folding.sort_key("code"), output_field=models.TextField(db_collation="C"), db_persist=True
    )

    class Meta:
        ordering = ["sort_key", "pk"]
        verbose_name = _("section")
        verbose_name_plural = _("sections")
        indexes = [
            models.Index(fields=["network", "sort_key"]),
            models.Index(
                fields=["network"], condition=~models.Q(attributes={}), name="pipes_section_attributed"
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["network", "code"],
                name="pipes_section_code_unique",
                violation_error_message=_("Another section of this network has that code."),
            ),
            not_empty("code"),
            one_of("laying", ["", *Laying.values]),
            one_of("pipe", ["", *Pipe.values]),
            LOAD.constraint("load_cut"),
            YEAR.constraint("commissioned"),
            YEAR.constraint("observed_from"),
            YEAR.constraint("retired"),
            LENGTH.constraint("length"),
            DIAMETER.constraint("diameter"),
            models.CheckConstraint(
                condition=models.Q(commissioned__lte=models.F("retired")), name="pipes_section_life_order"
            ),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        """The site's ``ABSOLUTE_URL_OVERRIDES`` points this at the section's card."""
        return reverse("pipes:sections", args=[self.network_id], query={"q": self.code})

    def derive(self) -> None:
        self.geometry = bare(self.geometry) or None  # an empty object escapes the validator
        self.attributes = self.attributes or {}

    def clean(self) -> None:
        if self.retired and self.commissioned and self.retired < self.commissioned:
            raise ValidationError({"retired": _("A section cannot leave service before it is commissioned.")})

    @property
    def place(self) -> str:
        """Where it is, in words: its name, or else its nodes, or else its street."""
        return self.name or " – ".join(filter(None, [self.start_node, self.end_node])) or self.street

    @property
    def counted_years(self) -> tuple[int, int]:
        """The first and the last year whose damages count: in service, and with complete records."""
        first = max(self.commissioned, self.observed_from or 0, self.network.observed_from or 0)
        return first, min(self.retired or YEAR.high, self.network.observed_to or YEAR.high)

    @property
    def outside_counted_years(self) -> str:
        first, last = self.counted_years
        message = _(
            "The forecast counts this section's damages only in %(years)s, when it was in service and its "
            "records were complete. A damage outside those years is kept, but not counted until a planner "
            "widens them."
        )
        return message % {"years": f"{first}–{'…' if last == YEAR.high else last}"}
