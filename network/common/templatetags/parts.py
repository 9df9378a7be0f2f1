"""Parts that many pages use: icons, charts and the rows of tables."""

import re
from functools import cache
from typing import Any

from django import template
from django.conf import settings
from django.template.base import render_value_in_context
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


@register.simple_tag(takes_context=True)
def table_rows(context: template.Context, table: Any) -> SafeString:
    """The rows of a table's page. As a loop in a template they would take most of a list's time."""
    cells = {column.name: f"<td {column.attrs['td'].as_html()}>" for column in table.columns}
    rows = (
        f"<tr {row.attrs.as_html()}>"
        + "".join(
            f"{tag}{render_value_in_context(row.get_cell(name), context)}</td>" for name, tag in cells.items()
        )
        + "</tr>\n"
        for row in table.paginated_rows
    )
    return mark_safe("".join(rows))
