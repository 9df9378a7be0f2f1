"""A plan's totals, as they are stored and frozen."""

from dataclasses import asdict, dataclass, field
from typing import Any

FORMAT = 2

Revision = dict[str, list[int]]  # see freshness.revision_of

PLAN, DO_NOTHING, OLDEST_FIRST, PRIORITY_LIST = "plan", "do_nothing", "oldest_first", "priority_list"
UNTOUCHED = "untouched"


@dataclass(frozen=True)
class Course:
    """One way of spending the budget, year by year. Only ``total_cost`` is discounted."""

    total_cost: float
    spend: list[float]
    cost: list[float]
    damages: list[float]
    heating_season_damages: list[float]


@dataclass(frozen=True)
class CurvePoint:
    """The best plan found with ``share`` of each year's budget; totals over all years."""

    share: float
    spend: float
    total_cost: float
    damages: float
    heating_season_damages: float
    saving_gap: float


@dataclass(frozen=True)
class MethodTotal:
    method: str
    sections: int
    length: float
    cost: float  # of the surveys; the pressure test is in Inspections.pressure_test_cost
    saving: float


@dataclass(frozen=True)
class Inspections:
    budget: float | None
    cost: float
    saving: float
    shortfall: float
    horizon: float
    wanted_cost: float  # of every survey that would pay
    deferred: int  # sections that the budget denies their best option
    extended: int  # sections whose extension still runs
    pressure_test_cost: float
    methods: list[MethodTotal]


@dataclass(frozen=True)
class Named:
    """How many sections there are of some kind, and the codes of the first few."""

    count: int
    codes: list[str]


@dataclass(frozen=True)
class Basis:
    """The assessment that a plan rests on."""

    method: str
    observed_from: int
    as_of: float
    sections: int  # in service
    damages: int  # counted
    prior_based: bool
    discount_rate: float
    currency: str
    example_prices: bool
    assumptions: dict[str, Any]  # the settings, prices and diagnostic options, as the run recorded them
    revision: Revision


@dataclass(frozen=True)
class Rules:
    years_between: int
    whole_streets: bool
    shortest_project: float
    streets: int  # how many the network has
    joined: bool  # whether any sections are known to share a street or a node
    job_priced: bool


@dataclass(frozen=True)
class Case:
    """The best plan for the same budgets at another discount rate, or other costs of a damage."""

    discount_rate: float
    damage_factor: float
    sections: int
    length: float
    spend: float
    saving: float
    saving_if_kept: float  # of this plan in that case
    shared: float  # the share of this plan's spending that goes to sections which that plan has too


@dataclass(frozen=True)
class Spread:
    """80% intervals, each as its two ends."""

    damages: list[float]
    total_cost: list[float]
    yearly_damages: list[list[float]]


@dataclass(frozen=True)
class Aim:
    """A goal for the last year, and what came of it. The figures are in the goal's own unit."""

    goal: str
    unit: str  # of lost supply
    target: float
    is_today: bool  # the target is the figure of the year before the plan
    untouched: float
    reached: float
    is_met: bool
    budget: float
    curve: list[list[float]]  # a budget, and what it reaches


@dataclass(frozen=True)
class Renewal:
    backlog: float  # due within the plan's years, and left out
    coming: list[float]  # falls due in each of 50 years from the plan's first


@dataclass(frozen=True)
class Change:
    """Against the scenario's previous plan, where only the pins differ."""

    total_cost: float
    damages: float
    projects: int


@dataclass(frozen=True)
class Figures:
    first_year: int
    budgets: list[float]
    sections: list[int]  # replaced in each year
    lengths: list[float]
    plan: Course
    baselines: dict[str, Course]  # these keep to the pins, DO_NOTHING too
    untouched: Course  # no replacement at all
    bound: float
    gap: float
    saving_gap: float
    curve: list[CurvePoint]
    inspections: Inspections
    pins: int  # sections pinned to a year
    too_dear: Named  # would pay, but cost more than any year's budget
    passed_over: Named  # a recorded decision says "replace", and the plan does not
    basis: Basis
    # Format 1 has none of the rest.
    projects: list[int] | None = None  # in each year
    rules: Rules | None = None
    cases: list[Case] = field(default_factory=list)
    firm: int = 0  # of the plan's sections, those that are due by its end in every case
    spread: Spread | None = None
    aim: Aim | None = None
    renewal: Renewal | None = None
    change: Change | None = None

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len(self.budgets))

    @property
    def last_year(self) -> int:
        return self.years[-1]

    @property
    def courses(self) -> dict[str, Course]:
        names = [PRIORITY_LIST, OLDEST_FIRST, *([DO_NOTHING] if self.pins else [])]
        return {PLAN: self.plan, **{name: self.baselines[name] for name in names}, UNTOUCHED: self.untouched}

    def saving_of(self, course: Course | CurvePoint) -> float:
        """Against no replacement at all, so that scenarios with different pins can be compared."""
        return self.untouched.total_cost - course.total_cost

    @property
    def surveys_saving(self) -> float:
        """Net of their price, and only the part of their horizon that the plan's years cover."""
        return self.inspections.saving * min(len(self.budgets) / self.inspections.horizon, 1)

    @property
    def with_surveys(self) -> float:
        """The total cost, less what the first year's surveys save."""
        return self.plan.total_cost - self.surveys_saving

    @property
    def least_with_surveys(self) -> float:
        """Proven: neither search could have brought ``with_surveys`` lower."""
        bound = self.plan.total_cost if self.aim else self.bound  # what a goal adds is no fault of the search
        return bound - self.surveys_saving - self.inspections.shortfall

    def to_json(self) -> dict[str, Any]:
        return {"format": FORMAT, **asdict(self)}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Figures":
        values = dict(stored)
        if (found := values.pop("format")) > FORMAT:
            raise ValueError(f"This plan is stored in format {found}, which needs a later release of SIPPR.")
        methods = [MethodTotal(**total) for total in values["inspections"]["methods"]]
        values.update(
            plan=Course(**values["plan"]),
            untouched=Course(**values["untouched"]),
            baselines={name: Course(**course) for name, course in values["baselines"].items()},
            curve=[CurvePoint(**point) for point in values["curve"]],
            inspections=Inspections(**values["inspections"] | {"methods": methods}),
            too_dear=Named(**values["too_dear"]),
            passed_over=Named(**values["passed_over"]),
            basis=Basis(**values["basis"]),
            cases=[Case(**case) for case in values.get("cases", [])],
        )
        parts = {"rules": Rules, "spread": Spread, "aim": Aim, "renewal": Renewal, "change": Change}
        values.update({name: kind(**values[name]) for name, kind in parts.items() if values.get(name)})
        return cls(**values)
