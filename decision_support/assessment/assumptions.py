"""The settings, prices and diagnostic options of a run, frozen as it used them."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from decision_support.assessment.models import AssessmentSettings, Method
from decision_support.assessment.models.inspection_option import OPTION_FIELDS
from decision_support.assessment.models.price import PRICE_FIELDS
from decision_support.assessment.records import Records
from network.pipes.models import DiagnosticMethod, Medium, Network
from reliability.arrays import Flags
from reliability.costs import (
    DatedDamages,
    DiagnosticOption,
    Prices,
    Surveys,
    pressure_test_rates,
    survey_rates,
)
from reliability.history import Sections
from reliability.published import PublishedSettings

DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class Assumptions:
    method: str
    discount_rate: float
    published: PublishedSettings
    price_list: list[dict[str, Any]]  # diameter, laying and the prices
    usual_diameter: float  # prices a section whose own is unknown
    options: dict[str, DiagnosticOption]  # the available ones by method, the pressure test first
    rates_rest_on: dict[str, int]  # for each option whose errors come from the records: how many damages
    methods: list[str]  # all that the run fits
    min_diameters: dict[str, float] = field(default_factory=dict)  # of the options that have one
    treatment_prices: list[dict[str, Any]] = field(default_factory=list)  # kind, per_metre and fixed

    @classmethod
    def of(cls, network: Network, records: Records) -> "Assumptions":
        settings = AssessmentSettings.objects.get(network=network)
        stored = {row.pop("method"): row for row in _available_options(network)}
        price_list = list(network.prices.values("diameter", "laying", *PRICE_FIELDS))
        diameters = records.sections.diameter[np.isfinite(records.sections.diameter)]
        limited = network.inspection_options.filter(min_diameter__gt=0).exclude(
            method=DiagnosticMethod.PRESSURE_TEST
        )
        return cls(
            method=settings.method,
            discount_rate=settings.discount_rate,
            published=PublishedSettings(
                settings.own_points, settings.similar_points, settings.similarity, settings.residual
            ),
            price_list=price_list,
            usual_diameter=float(
                np.median(diameters if len(diameters) else [r["diameter"] for r in price_list])
            ),
            options={
                name: DiagnosticOption(**stored[name]) for name in DiagnosticMethod.values if name in stored
            },
            rates_rest_on={},
            methods=list(Method.values),
            min_diameters=dict(limited.values_list("method", "min_diameter")),
            treatment_prices=[
                dict(row) for row in network.treatment_prices.values("kind", "per_metre", "fixed")
            ],
        )

    def with_recorded_rates(self, network: Network, records: Records, as_of: float) -> "Assumptions":
        """Error rates from the records, where they suffice. Only heat networks have a season to go by."""
        if network.medium != Medium.HEAT:
            return self
        now = as_of + 1 - 1970
        found = records.damages
        found = found.where(
            (found.year >= records.sections.observed_from[found.section])
            & (found.year <= np.ceil(as_of))
            & found.season_known
        )
        damages = DatedDamages(
            found.section,
            found.day / DAYS_A_YEAR,
            found.values[:, 0].astype(np.int64),
            np.isin(found.month, network.season_months),
        )
        options, rest_on = dict(self.options), {}
        for name, option in self.options.items():
            if name == DiagnosticMethod.PRESSURE_TEST:
                rates = pressure_test_rates(damages)
            else:
                rates = survey_rates(_surveys(records, name), damages, option.period, now)
            if rates:
                options[name], rest_on[name] = rates.applied_to(option), rates.damages
        return replace(self, options=options, rates_rest_on=rest_on)

    def prices(self, sections: Sections) -> Prices:
        """The nearest diameter among the rows of a section's laying, else of any laying, else of all."""
        diameters = np.array([row["diameter"] for row in self.price_list], dtype=np.float64)
        layings = np.array([row["laying"] for row in self.price_list])
        wanted = np.nan_to_num(sections.diameter, nan=self.usual_diameter)
        chosen = np.zeros(len(sections), dtype=np.int64)
        for laying in np.unique(sections.laying):
            fitting = (layings == laying, layings == "", diameters > 0)
            rows = np.flatnonzero(next(some for some in fitting if some.any()))
            rows = rows[np.argsort(diameters[rows], kind="stable")]
            halfway = (diameters[rows][:-1] + diameters[rows][1:]) / 2
            members = sections.laying == laying
            chosen[members] = rows[np.searchsorted(halfway, wanted[members], side="right")]
        return Prices(
            **{name: np.array([row[name] for row in self.price_list])[chosen] for name in PRICE_FIELDS},
            lost_supply=np.zeros(len(sections)),
        )

    def offered(self, sections: Sections) -> Flags:
        """Options by sections: whether the pipe is wide enough."""
        least = np.array([self.min_diameters.get(name, 0) for name in self.options])
        return np.nan_to_num(sections.diameter, nan=self.usual_diameter) >= least[:, None]

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Assumptions":
        # PostgreSQL keeps the keys of an object in an order of its own.
        names = [name for name in DiagnosticMethod.values if name in stored["options"]]
        read = {
            "published": PublishedSettings(**stored["published"]),
            "options": {name: DiagnosticOption(**stored["options"][name]) for name in names},
            "price_list": [{"job": 0.0} | row for row in stored["price_list"]],  # format 1 has none
        }
        return cls(**{"methods": ["pooled", "published"]} | stored | read)


def _available_options(network: Network) -> list[dict[str, Any]]:
    return list(network.inspection_options.filter(available=True).values("method", *OPTION_FIELDS))


def _surveys(records: Records, method: str) -> Surveys:
    values = records.surveys.values
    complete = (values[:, 0] == DiagnosticMethod.values.index(method)) & np.isfinite(values).all(axis=1)
    surveys = records.surveys.where(complete)
    reported, confirmed = surveys.values[:, 1:].astype(np.int64).T
    return Surveys(surveys.section, surveys.day / DAYS_A_YEAR, reported, confirmed)
