"""Parts that many pages use: icons and charts."""

import re
from functools import cache
from typing import Any

from django import template
from django.conf import settings
from django.utils.safestring import SafeString, mark_safe

register = template.Library()


@register.simple_tag
@cache
def icon(name: str) -> SafeString:
    """A decorative icon from ``static/vendor/tabler-icons/``, inline so that it takes the text's colour."""
    svg = (settings.ASSETS_DIR / "static/vendor/tabler-icons" / f"{name}.svg").read_text(encoding="utf-8")
    return mark_safe(re.sub(r"\s+", " ", svg).replace("<svg", '<svg aria-hidden="true"', 1))


@register.inclusion_tag("common/chart.html")
def chart(figure: dict[str, Any], description: str, size: str = "") -> dict[str, Any]:
    """A figure from ``decision_support.charts``. ``size`` is "", "short" or "tall"."""
    return {"figure": figure, "description": description, "size": size}
