"""Adding up a run for the dashboard. Damages are all those in the window, also of pipes since replaced."""

from typing import Any

import numpy as np
from django.db.models import Count

from decision_support.assessment.models import Run
from decision_support.assessment.records import Records
from decision_support.assessment.results import Columns
from decision_support.assessment.urgency import Advised, last_years_of
from decision_support.overview.models import Digest
from decision_support.overview.risk import risk_totals
from network.history.sql import ask
from reliability.arrays import Floats, Ints
from reliability.curves import Curves

FORECAST_YEARS = 5
MOST_CAUSES = 7

Rows = list[dict[str, Any]]


def store_digest(run: Run, records: Records, columns: Columns) -> None:
    year = records.damages.year
    damages = records.damages.where((year >= run.observed_from) & (year <= run.year))
    causes = run.network.damages.filter(date__year__range=(run.observed_from, run.year)).values("cause")
    Digest.objects.create(
        run=run,
        years=_years(run, records, damages.year),
        forecast=_forecast(run, columns) if run.damages else [],
        months=np.bincount(damages.month[damages.season_known] - 1, minlength=12).tolist(),
        causes=list(causes.annotate(damages=Count("*")).order_by("-damages", "cause")[:MOST_CAUSES]),
        districts=_districts(run, records, damages.section, columns),
        decades=_decades(run, columns),
        risk=(risk_totals(run) if run.index.facts["outages"] else {}) if hasattr(run, "index") else None,
        listed=int(columns["damages"].sum()),
        before_laying=int((damages.year < records.sections.commissioned[damages.section]).sum()),
    )


def _observed_km(run: Run, records: Records, year: int) -> Floats:
    """Each section's kilometre-years in a calendar year."""
    sections = records.sections
    observed = (np.maximum(sections.commissioned, sections.observed_from) <= year) & (records.retired >= year)
    return observed * sections.length / 1000 * min(run.as_of - (year - 1), 1.0)


def _years(run: Run, records: Records, years: Ints) -> Rows:
    return [
        {
            "year": year,
            "damages": int((years == year).sum()),
            "km": float(_observed_km(run, records, year).sum()),
        }
        for year in range(run.observed_from, run.year + 1)
    ]


def _forecast(run: Run, columns: Columns) -> Rows:
    """Of today's pipes, if none is replaced."""
    curves, km = Curves(columns["b"], columns["c"]), float(columns["length"].sum() / 1000)
    rows = []
    for year in range(run.year + 1, run.year + FORECAST_YEARS + 1):
        age = np.maximum(year - columns["commissioned"], 0.0)
        damages = curves.between(np.maximum(age - 1, 0.0), age).sum()
        rows.append({"year": year, "damages": float(damages), "km": km})
    return rows


def _districts(run: Run, records: Records, damaged: Ints, columns: Columns) -> Rows:
    grouped = (
        "SELECT district, array_agg(id)::text FROM pipes_section WHERE network_id = %s GROUP BY 1 ORDER BY 1"
    )
    numbers, by_id = {}, np.argsort(records.section_ids)
    index = np.zeros(len(by_id), dtype=np.int64)  # a section that was deleted meanwhile counts with the first
    for number, (name, listed) in enumerate(ask(grouped, [run.network_id]) if len(by_id) else []):
        numbers[name], ids = number, np.fromstring(listed[1:-1], dtype=np.int64, sep=",")
        found = by_id[np.searchsorted(records.section_ids, ids, sorter=by_id).clip(max=len(by_id) - 1)]
        index[found[records.section_ids[found] == ids]] = number
    in_service = index[np.isin(records.section_ids, columns["section_id"])]
    km = columns["length"] / 1000
    due = columns.get("advised_year", np.full(len(km), np.inf)) <= run.advised_from
    years = range(run.observed_from, run.year + 1)
    km_years = sum((_observed_km(run, records, year) for year in years), np.zeros(len(index)))
    totals = {
        "damages": np.bincount(index[damaged], minlength=len(numbers)),
        "km_years": np.bincount(index, km_years, len(numbers)),
        "km": np.bincount(in_service, km, len(numbers)),
        "due_km": np.bincount(in_service, km * due, len(numbers)),
    }
    return [
        {"district": name} | {key: total[number].item() for key, total in totals.items()}
        for name, number in numbers.items()
    ]


def _decades(run: Run, columns: Columns) -> Rows:
    decades, which = np.unique(columns["commissioned"] // 10 * 10, return_inverse=True)
    last_years = [*last_years_of(run.advised_from), np.finfo(float).max, np.inf]
    urgency = np.searchsorted(last_years, columns.get("advised_year", np.full(len(which), np.nan)))
    km = {due.value: columns["length"] / 1000 * (urgency == place) for place, due in enumerate(Advised)}
    totals = {name: np.bincount(which, own) for name, own in (km | {"all": columns["length"] / 1000}).items()}
    return [
        {"decade": decade} | {name: total[at].item() for name, total in totals.items()}
        for at, decade in enumerate(decades.tolist())
    ]
