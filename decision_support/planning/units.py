"""One unit for a set of amounts, so that a column or an axis can be read at a glance."""

import math
from dataclasses import dataclass

from django.utils.translation import gettext as _

from network.common.figures import NO_BREAK, currency_sign, number


@dataclass(frozen=True)
class MoneyUnit:
    size: float
    name: str
    decimals: int

    @classmethod
    def fitting(cls, largest: float, currency: str) -> "MoneyUnit":
        """The largest amount gets four digits."""
        sign = currency_sign(currency)
        if largest < 1e6:
            return cls(1.0, sign, 0)
        size, name = (1e9, _("billion %(currency)s")) if largest >= 1e10 else (1e6, _("million %(currency)s"))
        name = (name % {"currency": sign}).replace(" ", NO_BREAK)
        return cls(size, name, max(3 - int(math.log10(largest / size)), 0))

    def format(self, amount: float) -> str:
        return number(amount / self.size, self.decimals)
