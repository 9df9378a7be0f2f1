"""Outages and reliability as spreadsheets."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from decision_support.assessment.models import Run
from decision_support.supply.damage_rates import yearly_rates
from decision_support.supply.failures import Failures
from decision_support.supply.graph import Graph
from decision_support.supply.models import CLIMATE, CONSTANTS
from decision_support.supply.outage import Outage
from decision_support.supply.standing import Standing, caveats
from decision_support.supply.units import Units
from network.common.spreadsheets import Column, Sheet
from network.pipes.models import Network
from reliability.supply.losses import Known

_SHARE, _RATE = "0.000000", "0.000"


def plain(value: float) -> float | None:
    """Without the last digits that sums leave, whole where it is, and None for NaN."""
    if np.isnan(value):
        return None
    value = float(f"{value:.12g}")
    return int(value) if value.is_integer() else value


def outage_rows(network: Network, graph: Graph) -> Iterator[list[Any]]:
    """Code, segment, load and consumers. A section that no source reaches cuts off nobody who had supply."""
    codes, losses = dict(network.sections.order_by().values_list("pk", "code")), graph.losses
    load, consumers = (
        np.where(losses.known == Known.NO_SOURCE, 0, x) for x in (losses.load, losses.consumers)
    )
    columns = (graph.section_ids, graph.outages.segment, load, consumers)
    for pk, segment, cut, count in zip(*(column.tolist() for column in columns), strict=True):
        yield [codes.get(pk), segment or None, plain(cut), plain(count)]


def known_labels() -> dict[int, str]:
    return {
        Known.WORKED_OUT: _("Worked out"),
        Known.GIVEN: _("Given by the register"),
        Known.NO_SOURCE: _("No source reaches it"),
        Known.UNKNOWN: _("Not known"),
    }


def sections_sheet(network: Network, failures: Failures) -> Sheet:
    graph, units, labels = failures.graph, Units.of(network), known_labels()
    columns = [
        Column(_("Section")),
        Column(_("Segment")),
        Column(_("Load cut, %s") % units.load),
        Column(_("Consumers cut off")),
        Column(_("Where the loss comes from"), width=26),
        Column(_("Hours to restore"), "0.0"),
        Column(_("Failures an hour"), "0.00E+00"),
        Column(_("Expected lost supply a year, %s") % units.supply, _RATE, 18),
    ]
    lost = failures.lost_supply(failures.now) * units.per_load_hour
    more = zip(*(x.tolist() for x in (graph.losses.known, graph.hours, failures.now, lost)), strict=True)
    rows = (
        [*row, labels[known], *figures]
        for row, (known, *figures) in zip(outage_rows(network, graph), more, strict=True)
        if row[0] is not None
    )
    return Sheet(_("Outages"), columns, rows)


def _consumer_columns(units: Units) -> list[Column]:
    return [
        Column(_("Consumer")),
        Column(_("Name"), width=34),
        Column(_("Category")),
        Column(f"{_('Load')}, {units.load}"),
    ]


def cut_off_sheet(outage: Outage) -> Sheet:
    rows = ([node.code, node.name, node.category, node.load] for node in outage.consumers())
    return Sheet(_("Consumers cut off"), _consumer_columns(outage.units), rows)


def report(run: Run, standing: Standing) -> list[Sheet]:
    network, failures = run.network, standing.failures
    return [
        _consumers(network, standing),
        sections_sheet(network, failures),
        damage_rates_sheet(run, failures.settings.trunk_diameter),
        _grounds(run, standing),
    ]


def _consumers(network: Network, standing: Standing) -> Sheet:
    columns = _consumer_columns(Units.of(network))
    for state in standing.states:
        columns += [
            Column(f"{state.label}: {heading}", number_format, 20)
            for heading, number_format in (
                (_("reliability P"), _SHARE),
                (_("availability K"), _SHARE),
                (_("against the norms"), "General"),
            )
        ]
    nodes = {pk: rest for pk, *rest in network.nodes.values_list("pk", "code", "name", "category", "load")}
    ids, words = (
        standing.failures.graph.consumer_ids.tolist(),
        (_("Within the norms"), _("Below the norm"), _("No source")),
    )

    def rows() -> Iterator[list[Any]]:
        for at in standing.order.tolist():
            if row := nodes.get(ids[at]):
                for supply in (state.supply for state in standing.states):
                    verdict = 2 if np.isnan(supply.reliability[at]) else int(supply.below_norm[at])
                    row += [supply.reliability[at], supply.availability[at], words[verdict]]
                yield row

    return Sheet(_("Consumers"), columns, rows())


def damage_rates_sheet(run: Run, trunk_diameter: float) -> Sheet:
    counted = (_("in the heating season"), _("out of season"), _("in all"))
    columns = [
        Column(_("Year")),
        Column(_("Pipes"), width=20),
        Column(_("Route in service, km"), "0.00"),
        *(Column(_("Damages %s") % when, width=18) for when in counted),
        *(Column(_("Damages a km %s") % when, _RATE, 18) for when in counted),
    ]
    rows = []
    for rate in yearly_rates(run, trunk_diameter):
        counts = [rate.in_season, rate.out_of_season, rate.in_season + rate.out_of_season + rate.undated]
        kind = _("Trunk") if rate.trunk else _("Distribution")
        rows.append([rate.year, kind, rate.kilometres, *counts, *map(rate.a_kilometre, counts)])
    return Sheet(_("Damages a km"), columns, rows)


def _grounds(run: Run, standing: Standing) -> Sheet:
    failures = standing.failures
    notes = [
        *([_("Simulated data")] if run.network.simulated else []),
        *caveats(failures),
        _("A damage of which only the year is known counts in the total, and in neither season."),
        _("A section is a trunk by its present diameter. One with no diameter is a distribution pipe."),
        *([_("The year %s is not over.") % run.year] if run.as_of < run.year else []),
    ]
    fields: list[Any] = [
        failures.settings._meta.get_field(x) for x in (*CLIMATE, "trunk_diameter", *CONSTANTS)
    ]
    rows: list[list[Any]] = [
        *([note] for note in notes),
        [_("Network"), run.network.name],
        [_("Computed"), run.computed_at],
        [_("Failure rates"), failures.rates.label],
        *([[_("Plan"), standing.scenario.name]] if standing.scenario else []),
        [_("Share of time with no section under repair, p0"), standing.today.p0],
        *([capfirst(field.verbose_name), getattr(failures.settings, field.name)] for field in fields),
    ]
    return Sheet(
        _("Method and settings"),
        [Column(_("Method and settings"), width=70), Column(_("Value"), width=24)],
        rows,
    )
