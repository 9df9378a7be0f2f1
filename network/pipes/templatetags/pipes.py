from typing import Any

from django import template
from django.urls import reverse

from network.pipes.forms.damage import DamageForm
from network.pipes.models import Damage, Section

register = template.Library()


@register.inclusion_tag("pipes/event_form.html", takes_context=True)
def damage_form(context: template.Context, section: Section) -> dict[str, Any]:
    """The damage form inside another page, which is loaded again once the damage is stored."""
    request = context["request"]
    return {
        "form": DamageForm(instance=Damage(section=section)),
        "section": section,
        "action": reverse("pipes:damage_add", args=[section.pk], query={"next": request.path}),
        "user": request.user,
        "csrf_token": context.get("csrf_token"),
    }
