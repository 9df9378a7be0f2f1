from functools import partial, update_wrapper
from typing import Any

from django.urls import URLPattern, path

from network.common.access import Ability, requires
from network.pipes.models import Event
from network.pipes.views import assets, doubtful, events, find, lists, split, years


def _pages_of(model: type[Event]) -> list[URLPattern]:
    def view(function: Any, ability: Ability) -> Any:
        return requires(ability)(update_wrapper(partial(function, model=model), function))

    name, write = model.route, model.ability
    journal = "journal/" if name == "damage" else f"journal/{name}s/"
    return [
        path(f"networks/<int:network_id>/{journal}", view(lists.journal, Ability.READ), name=f"{name}s"),
        path(f"sections/<int:section_id>/{name}s/add/", view(events.add, write), name=f"{name}_add"),
        path(f"{name}s/<int:pk>/", view(events.show, Ability.READ), name=name),
        path(f"{name}s/<int:pk>/edit/", view(events.edit, write), name=f"{name}_edit"),
        path(f"{name}s/<int:pk>/delete/", view(events.delete, write), name=f"{name}_delete"),
    ]


app_name = "pipes"
urlpatterns = [
    path("networks/", assets.networks, name="networks"),
    path("networks/add/", assets.network_add, name="network_add"),
    path("networks/<int:network_id>/edit/", assets.network_edit, name="network_edit"),
    path("networks/<int:network_id>/delete/", assets.network_delete, name="network_delete"),
    path("networks/<int:network_id>/find/", find.find, name="find"),
    path("networks/<int:network_id>/sections/", lists.sections, name="sections"),
    path("networks/<int:network_id>/doubtful/", doubtful.doubtful, name="doubtful"),
    path("networks/<int:network_id>/years/", years.years, name="years"),
    path("networks/<int:network_id>/sections/add/", assets.section_add, name="section_add"),
    path("sections/<int:pk>/edit/", assets.section_edit, name="section_edit"),
    path("sections/<int:pk>/split/", split.section_split, name="section_split"),
    path("sections/<int:pk>/delete/", assets.section_delete, name="section_delete"),
    path("damages/<int:pk>/photo/", events.photo, name="photo"),
    *(page for model in events.FORMS for page in _pages_of(model)),
]
