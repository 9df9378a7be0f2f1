"""One set of access rules for pages and the API.

Every view states an ``Access``: the ability needed to look, and the one needed to change. Which
role has which ability is the user model's business. A view that states nothing is refused.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, TypeVar

from django.http import HttpRequest

from network.common.reach import ANYWHERE, Place, places_of, present_reach

View = TypeVar("View", bound=Callable[..., Any])

SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


class Ability(StrEnum):
    READ = "read"
    RECORD = "record"  # add damages, repairs and diagnostics, and correct one's own
    PLAN = "plan"  # change any record, price or setting; import; plan; run studies
    ADMINISTER = "administer"  # people, tokens and jobs


@dataclass(frozen=True)
class Access:
    """The abilities that a view needs; ``None`` means no sign-in."""

    read: Ability | None
    write: Ability | None

    def needed(self, method: str | None) -> Ability | None:
        return self.read if method in SAFE_METHODS else self.write

    def __call__(self, view: View) -> View:
        """Use as a decorator, on a view function or on a view class."""
        view.access = self  # type: ignore[attr-defined]
        return view


public = Access(None, None)


def requires(ability: Ability, *, to_change: Ability | None = None) -> Access:
    """``@requires(Ability.READ, to_change=Ability.PLAN)``: anyone looks, planners post."""
    return Access(ability, to_change or ability)


def access_of(view: Callable[..., Any]) -> Access | None:
    """What a routed view has stated, whether it is a function, a Django class or an API class."""
    owner = getattr(view, "view_class", None) or getattr(view, "cls", None)
    stated = getattr(view, "initkwargs", {}).get("access")  # an API action's own rule
    return stated or getattr(view, "access", None) or getattr(owner, "access", None)


def can(user: Any, ability: Ability, place: Place = ANYWHERE) -> bool:
    """In that network; or else in the one that the request is about; or else in any."""
    if not (user.is_authenticated and user.is_active):
        return False
    if (places := places_of(user, ability)) is None:
        return ability in user.abilities
    place = present_reach().focus if place is ANYWHERE else place
    return bool(places) if place is ANYWHERE else place in places


def is_limited(user: Any) -> bool:
    """Whether the person, or the token that they came with, is kept to some networks."""
    return getattr(user, "limits", None) is not None


def admit(user: Any, needed: Ability) -> bool:
    """Whether the user may make this request. It then reaches only the networks where they may."""
    reach = present_reach()
    reach.user, reach.needed = user, needed
    return can(user, needed)


def signed_in_user(request: HttpRequest) -> Any:
    """The user of a view that requires an ability, and so is never anonymous."""
    return request.user


def abilities(request: HttpRequest) -> dict[str, dict[str, bool]]:
    """Gives templates ``{% if can.plan %}``."""
    user = getattr(request, "user", None)
    held = {ability.value: user is not None and can(user, ability) for ability in Ability}
    return {"can": held | {"add_networks": held["plan"] and not is_limited(user)}}
