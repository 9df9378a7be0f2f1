from django import template
from django.conf import settings

register = template.Library()


@register.simple_tag
def map_tiles() -> dict[str, str]:
    return {"url": settings.MAP_TILES, "credit": settings.MAP_CREDIT}
