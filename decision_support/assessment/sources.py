"""Who loses supply when a section fails. Another app knows that, and says so when it starts."""

from importlib import import_module
from typing import TYPE_CHECKING, Protocol

from decision_support.assessment.models import Run
from network.pipes.models import Network

if TYPE_CHECKING:
    from reliability.arrays import Floats, Ints

_provider = ""


class Losses(Protocol):
    @property
    def load_cut(self) -> "Floats":
        """NaN where it is unknown."""

    @property
    def cost(self) -> "Floats":
        """Of one damage that breaks in service; 0 until lost supply is priced."""


class Consequences(Protocol):
    def of(self, section_ids: "Ints") -> Losses: ...

    def store(self, run: Run) -> None: ...


def provide_consequences(module: str) -> None:
    """Name the module with ``consequences_of`` and ``stored_consequences``. It is imported when needed."""
    global _provider
    _provider = module


def consequences_of(network: Network) -> Consequences | None:
    """From the present records."""
    return import_module(_provider).consequences_of(network) if _provider else None


def stored_losses(run: Run, section_ids: "Ints") -> Losses | None:
    return import_module(_provider).stored_consequences(run, section_ids) if _provider else None
