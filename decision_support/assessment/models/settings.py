from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from network.common.bounds import Bounds
from network.history.record import Record
from network.pipes.models import Network

OWN_POINTS, SIMILAR_POINTS = Bounds(2, 50), Bounds(1, 50)
SIMILARITY, RESIDUAL = Bounds(0.01, 1), Bounds(0.01, 10)
DISCOUNT_RATE = Bounds(0, 0.5)


class Method(models.TextChoices):
    """The register of forecast methods. Each has a module of its name in ``assessment/methods/``."""

    POOLED = "pooled", _("Pooled method")
    PUBLISHED = "published", _("Published method")


def methods() -> list[tuple[str, Any]]:
    """A function, so that a new method needs no migration."""
    return list(Method.choices)


class AssessmentSettings(Record):
    network = models.OneToOneField(
        Network, models.CASCADE, related_name="assessment_settings", verbose_name=_("network")
    )
    method = models.CharField(_("method"), max_length=20, choices=methods, default=Method.POOLED)
    discount_rate = models.FloatField(_("discount rate"), default=0.0, validators=DISCOUNT_RATE.validators)
    rates_from_records = models.BooleanField(
        _("estimate diagnostic errors from the records where there are enough"), default=True
    )
    own_points = models.PositiveSmallIntegerField(
        _("points for a section's own curve"), default=7, validators=OWN_POINTS.validators
    )
    similar_points = models.PositiveSmallIntegerField(
        _("points for matching with similar sections"), default=4, validators=SIMILAR_POINTS.validators
    )
    similarity = models.FloatField(_("similarity tolerance Δ"), default=0.4, validators=SIMILARITY.validators)
    residual = models.FloatField(
        _("residual beyond which a point is dropped"), default=0.25, validators=RESIDUAL.validators
    )
    prices_confirmed = models.BooleanField(_("the prices are the utility's own"), default=False)

    class Meta:
        verbose_name = verbose_name_plural = _("assessment settings")
        constraints = [
            DISCOUNT_RATE.constraint("discount_rate"),
            OWN_POINTS.constraint("own_points"),
            SIMILAR_POINTS.constraint("similar_points"),
            SIMILARITY.constraint("similarity"),
            RESIDUAL.constraint("residual"),
            models.CheckConstraint(
                condition=models.Q(similar_points__lte=models.F("own_points")), name="assessment_points_order"
            ),
        ]

    def __str__(self) -> str:
        return str(self._meta.verbose_name)

    def clean(self) -> None:
        if self.similar_points and self.own_points and self.similar_points > self.own_points:
            raise ValidationError({"similar_points": _("This cannot exceed the points for an own curve.")})
