"""The formats of ``network.common.figures`` as template filters."""

from django import template

from network.common import figures

register = template.Library()
for format_ in (
    figures.number,
    figures.rounded,
    figures.trimmed,
    figures.percent,
    figures.condition,
    figures.expected,
    figures.money,
    figures.currency_sign,
):
    register.filter(format_)
