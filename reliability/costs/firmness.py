"""The other assumptions under which advice is tried, to show how firm it is."""

from dataclasses import dataclass, replace

from reliability.costs.prices import Prices

DISCOUNT_RATES = (0.0, 0.03, 0.06)
DAMAGE_FACTORS = (0.5, 2.0)

_OF_A_DAMAGE = (
    "repair",
    "winter_rupture",
    "winter_pinhole",
    "test_pit",
    "insert_fixed",
    "insert_per_m",
    "lost_supply",
)


@dataclass(frozen=True)
class Case:
    discount_rate: float
    damage_factor: float = 1.0  # on every price that a damage brings

    def prices(self, prices: Prices) -> Prices:
        return replace(prices, **{name: getattr(prices, name) * self.damage_factor for name in _OF_A_DAMAGE})


def firmness_cases(discount_rate: float) -> list[Case]:
    """Discount rates of 0, 3 and 6%; then, at the network's own, damage costs halved and doubled."""
    return [*map(Case, DISCOUNT_RATES), *(Case(discount_rate, factor) for factor in DAMAGE_FACTORS)]
