"""What a forecast method gives. Costs, advice, plans and pages follow from this alone."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.records import Lives
from reliability.arrays import Floats, Labels
from reliability.costs import LifeCosts
from reliability.curves import Curves, SeriesCurves
from reliability.history import History
from reliability.pooled import Interval


@dataclass(frozen=True)
class BaseForecast(ABC):
    """One method's forecast for some sections. A section's is the same alone as within its network."""

    fits: Mapping[str, Any]  # the whole network's, by method
    history: History

    @staticmethod
    @abstractmethod
    def fit(lives: Lives, assumptions: Assumptions) -> Any:
        """Learn from a whole network. Raises ``NotEnoughData``."""

    @staticmethod
    @abstractmethod
    def dump(fit: Any) -> bytes: ...

    @staticmethod
    @abstractmethod
    def load(stored: bytes) -> Any: ...

    @abstractmethod
    def curves(self) -> SeriesCurves: ...

    @abstractmethod
    def successor_curves(self) -> SeriesCurves:
        """Those of the typical new pipe that would take each section's place."""

    @abstractmethod
    def basis(self) -> Labels:
        """What each curve rests on: a value of ``Basis``."""

    def step(self) -> Labels:
        """A value of ``Step``, for a method that borrows curves in steps."""
        return np.full(len(self.history.sections), "")

    def chance_within(self, years: float) -> Floats:
        """Of at least one damage."""
        age = self.history.age
        return -np.expm1(-self.curves().damages.between(age, age + years))

    # A method that does not know its own doubt leaves the next three as they are.

    def possible_curves(self) -> Iterable[tuple[slice, Curves]] | None:
        """Equally likely all-damage curves, draws by sections, for each slice of the sections."""
        return None

    def optimal_age_interval(self, costs: LifeCosts, discount_rate: float) -> Interval | None:
        return None

    def band(self, ages: Floats, since: float = 0.0) -> Interval | None:
        """The 80% band of the damages expected from ``since`` to each of ``ages``."""
        return None

    # One that surveys and treatments do not move leaves these two.

    def survey_factors(self, method: str) -> Floats | None:
        """Equally likely factors, by sections, that the findings of a survey now would put on the curves."""
        return None

    def treatment_factor(self, kind: str) -> Floats | None:
        """What treating each section now would multiply its curves by; 1 where it has had that treatment."""
        return None
