"""HiGHS, within a deadline."""

import time
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from reliability.arrays import Flags, Floats
from reliability.planning.choices import with_rounding

# HiGHS accepts a row that is over by 1e-6. A budget stated as 1e4 makes that a negligible share.
ROW_SCALE = 1e4
# It also takes 0.999999 for 1, so rounding can overspend. Such a plan is sought again with less money.
SHAVE = 2e-6


@dataclass(frozen=True)
class Answer:
    values: Floats
    bound: float
    prices: Floats  # of each year's money; 0 from a search in whole numbers


@dataclass(frozen=True)
class Model:
    """Maximise ``gain @ v`` with ``rows @ v <= most``, ``spend @ v <= budgets`` and ``least <= v <= 1``."""

    gain: Floats
    spend: sparse.csr_array
    rows: sparse.csr_array
    most: Floats
    least: Floats
    whole: Flags

    @property
    def _unit(self) -> float:
        """HiGHS has absolute tolerances, so the gains are scaled whatever the currency."""
        return float(np.abs(self.gain).mean()) or 1.0

    def within(self, budgets: Floats, deadline: float) -> Answer | None:
        """The linear relaxation. None if the time ran out."""
        scale = 1 / np.where(budgets > 0, budgets, 1.0)
        rows = sparse.vstack([sparse.diags_array(scale) @ self.spend, self.rows])
        result = self._linear(self.gain, rows, np.concatenate([budgets * scale, self.most]), deadline)
        if result is None:
            return None
        values, bound, duals = result
        return Answer(values, bound, duals[: len(budgets)] * scale)

    def at(self, prices: Floats, deadline: float) -> Answer | None:
        """The linear relaxation with no budgets, where money is paid for at ``prices``."""
        result = self._linear(self.gain - prices @ self.spend, self.rows, self.most, deadline)
        return None if result is None else Answer(result[0], result[1], prices)

    def in_whole_numbers(self, budgets: Floats, gap: float, deadline: float) -> Answer | None:
        """The best solution found, which may stop the share ``gap`` short of the bound."""
        answer = self._integer(budgets, gap, deadline)
        if answer is None or np.all(self.spend @ answer.values <= with_rounding(budgets)):
            return answer
        again = self._integer(budgets * (1 - SHAVE), gap, deadline)
        return answer if again is None else Answer(again.values, answer.bound, answer.prices)

    def _linear(
        self, gain: Floats, rows: sparse.sparray, most: Floats, deadline: float
    ) -> tuple[Floats, float, Floats] | None:
        if (seconds := deadline - time.monotonic()) <= 0:
            return None
        unit, bounds = self._unit, np.column_stack([self.least, np.ones(len(gain))])
        result = linprog(
            -gain / unit,
            A_ub=rows,
            b_ub=most,
            bounds=bounds,
            method="highs-ds",
            options={"time_limit": seconds},
        )
        if not result.success:
            return None
        return result.x, -result.fun * unit, np.maximum(-result.ineqlin.marginals, 0) * unit

    def _integer(self, budgets: Floats, gap: float, deadline: float) -> Answer | None:
        if (seconds := deadline - time.monotonic()) <= 0:
            return None
        scale = ROW_SCALE / np.where(budgets > 0, budgets, 1e-6)
        rows = sparse.vstack([sparse.diags_array(scale) @ self.spend, self.rows])
        unit = self._unit / 1e3  # HiGHS also stops within 1e-6 of the bound
        result = milp(
            -self.gain / unit,
            constraints=LinearConstraint(rows, ub=np.concatenate([budgets * scale, self.most])),
            integrality=self.whole,
            bounds=Bounds(self.least, 1),
            options={"time_limit": seconds, "mip_rel_gap": gap},
        )
        if result.x is None:
            return None
        values = np.where(self.whole, result.x.round(), result.x)
        return Answer(values, -result.mip_dual_bound * unit, np.zeros(len(budgets)))
