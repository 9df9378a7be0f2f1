"""Numbers as a reader of the active language expects them."""

import math
from decimal import Decimal

from django.utils.formats import number_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _

Number = float | Decimal | None

MISSING = "—"
NO_BREAK = "\N{NO-BREAK SPACE}"


def number(value: Number, decimals: int = 0) -> str:
    """Grouped digits with a fixed number of decimals; a dash for what is not a number."""
    if value is None or not math.isfinite(value):
        return MISSING
    rounded = Decimal(f"{round(float(value), decimals) + 0.0:.{decimals}f}")
    return number_format(rounded, decimals, use_l10n=True, force_grouping=True).replace("-", "−")


def rounded(value: Number, digits: int = 3) -> str:
    """An estimate, to so many significant digits: 412,345 reads 412,000."""
    if value is None or not math.isfinite(value) or value == 0:
        return number(value)
    short = Decimal(f"{float(value):.{digits}g}").normalize()
    return number(short, max(0, -int(short.as_tuple().exponent)))


def trimmed(value: Number, decimals: int = 2) -> str:
    """A recorded figure without trailing zeros: 85.5, 190, 42.25. A tiny one never reads 0."""
    if value is None or not math.isfinite(value) or abs(value) < 10**-decimals:
        return rounded(value, 2)
    short = Decimal(f"{float(value):.{decimals}f}").normalize()
    return number(short, max(0, -int(short.as_tuple().exponent)))


def percent(share: Number, decimals: int = 0) -> str:
    if share is None or not math.isfinite(share):
        return MISSING
    return number(100 * float(share), decimals) + "%"


def expected(damages: float) -> str:
    """A forecast number of damages. That of a short new pipe would be a row of zeros."""
    return rounded(damages, 2) if damages >= 0.001 else f"<{NO_BREAK}{number(0.001, 3)}"


def condition(omega: float) -> str:
    """Just past the optimum ω is 0.9999, which must not read as the 1 of a sound section."""
    return number(min(omega, 0.999) if omega < 1 else omega, 3)


def currency_sign(code: str) -> str:
    return "₽" if code == "RUB" and get_language() == "ru" else code


def money(value: Number, currency: str = "") -> str:
    """An estimated amount to three digits, in millions or billions where it is that large."""
    if value is None or not math.isfinite(value):
        return MISSING
    amount = float(f"{float(value):.3g}")
    if abs(amount) >= 1e9:
        text = _("%(amount)s bn") % {"amount": rounded(amount / 1e9)}
    elif abs(amount) >= 1e6:
        text = _("%(amount)s M") % {"amount": rounded(amount / 1e6)}
    else:
        text = number(amount)
    return f"{text} {currency_sign(currency)}".strip().replace(" ", NO_BREAK)
