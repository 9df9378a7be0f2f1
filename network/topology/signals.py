from typing import Any

from django.dispatch import receiver

from network.pipes.models import Section
from network.pipes.splitting import section_split
from network.topology.models import End, Valve


@receiver(section_split)
def keep_valves_in_place(whole: Section, parts: list[Section], **kwargs: Any) -> None:
    """A valve goes to the part that has its end of the section."""
    for valve in Valve.objects.filter(section=whole.pk):
        at_end = valve.node == whole.end_node if valve.node else valve.end == End.END
        part = parts[-1 if at_end else 0]
        if part.pk != valve.section_id:
            valve.section = part
            valve.save()
