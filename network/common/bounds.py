"""Limits stated once, and held both by validation and by the database."""

from dataclasses import dataclass
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models


@dataclass(frozen=True)
class Bounds:
    """A closed range. The upper end also keeps out NaN, which PostgreSQL sorts above every number."""

    low: Any
    high: Any

    @property
    def validators(self) -> list[Any]:
        return [MinValueValidator(self.low), MaxValueValidator(self.high)]

    def constraint(self, field: str) -> models.CheckConstraint:
        condition = models.Q(**{f"{field}__gte": self.low, f"{field}__lte": self.high})
        return models.CheckConstraint(condition=condition, name=f"%(app_label)s_%(class)s_{field}_in_range")


def one_of(field: str, values: list[Any]) -> models.CheckConstraint:
    condition = models.Q(**{f"{field}__in": values})
    return models.CheckConstraint(condition=condition, name=f"%(app_label)s_%(class)s_{field}_known")


def not_empty(field: str) -> models.CheckConstraint:
    return models.CheckConstraint(
        condition=~models.Q(**{field: ""}), name=f"%(app_label)s_%(class)s_{field}_given"
    )


YEAR = Bounds(1800, 2200)
MONEY = Bounds(0, 10**13)
MEGABYTE = 2**20
