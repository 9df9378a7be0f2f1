"""``decision_support.assessment.terms`` for templates."""

from django import template

from decision_support.assessment.terms import terms_of
from network.pipes.models import Network

register = template.Library()


@register.filter
def term(network: Network, name: str) -> str:
    return str(getattr(terms_of(network), name))


@register.filter
def option_name(method: str, network: Network) -> str:
    return terms_of(network).options[method]
