"""What the method learns from a whole network, and the curves that it then gives to any section."""

import io
import json
import zipfile
from dataclasses import asdict, dataclass

import numpy as np

from reliability.arrays import Flags, Floats, Ints, Labels
from reliability.curves import Curves, SeriesCurves
from reliability.errors import NotEnoughData, Shortfall
from reliability.estimators.regression import regress
from reliability.groups import Grouping, group_sections
from reliability.history import History, Sections
from reliability.points import Points, SeriesPoints, series_points
from reliability.published.anomalies import anomalous_sections, insert_thresholds
from reliability.published.averages import Average, Averages, fit_averages
from reliability.published.settings import Basis, PublishedSettings, Step
from reliability.published.similar import Donors, Observed, similar_curves
from reliability.shares import Shares, shares_of
from reliability.successors import as_laid, successor_materials, with_successor_materials

FORMAT_VERSION = 1


@dataclass(frozen=True)
class PublishedEstimate:
    """One entry for each section."""

    curves: SeriesCurves
    points: Ints
    basis: Labels  # Basis
    step: Labels  # Step
    similar_donors: Ints
    anomalous: Flags
    late_start: Flags  # its own curve, from records that start after its first year: c is inflated


@dataclass(frozen=True)
class PublishedFit:
    settings: PublishedSettings
    averages: Averages
    shares: Shares
    donors: dict[str, Donors]  # by group
    insert_thresholds: dict[str, float]  # by group
    successors: dict[str, str]

    def grouping(self, sections: Sections) -> Grouping:
        return group_sections(sections, self.shares.by_material)

    def estimate(self, history: History) -> PublishedEstimate:
        """The curves of any sections, fitted or not, from their own records and this fit."""
        history = as_laid(history, self.successors)
        sections, settings = history.sections, self.settings
        points, grouping = series_points(history), self.grouping(sections)
        number = points.damages.number(len(sections))
        own = number >= settings.own_points
        short = ~own & (number >= settings.similar_points)

        averages = [self.averages.published(group) for group in grouping.groups]
        damages = _with_own_fits(_of_lengths(averages, grouping, sections), points.damages, history, settings)
        observed = Observed(history.start_age, history.age, sections.length, points.damages).of(short)
        positions, group_of = np.flatnonzero(short), grouping.index[short]
        found = np.zeros(len(sections), dtype=np.int64)
        for index in np.unique(group_of):
            if donors := self.donors.get(grouping.groups[index].key):
                members = positions[group_of == index]
                curves, found[members] = similar_curves(observed.of(group_of == index), donors, settings)
                matched = found[members] > 0
                damages.b[members[matched]], damages.c[members[matched]] = (
                    curves.b[matched],
                    curves.c[matched],
                )

        fallback = np.array([average.step for average in averages], dtype=np.str_)[grouping.index]
        thresholds = np.array([self.insert_thresholds.get(group.key, np.inf) for group in grouping.groups])
        return PublishedEstimate(
            curves=self._all_series(damages, points, history),
            points=number,
            basis=np.where(own, Basis.OWN, np.where(short, Basis.SIMILAR, Basis.GROUP)),
            step=np.where(own, Step.OWN, np.where(found > 0, Step.SIMILAR, fallback)),
            similar_donors=found,
            anomalous=anomalous_sections(points.insert_length, sections.length, thresholds[grouping.index]),
            late_start=own & (history.start_age > 0),
        )

    def new_section(self, sections: Sections) -> SeriesCurves:
        """The curves of the typical new pipe that would replace each section."""
        renewed = with_successor_materials(sections, self.successors)
        grouping = self.grouping(renewed)
        averages = [self.averages.typical(group) for group in grouping.groups]
        return self.shares.series(_of_lengths(averages, grouping, renewed), renewed)

    def _all_series(self, damages: Curves, points: SeriesPoints, history: History) -> SeriesCurves:
        shared, count = self.shares.series(damages, history.sections), len(history.sections)
        known = points.ruptures.total(count) + points.pinholes.total(count)
        # Damages of unknown kind are split as the section's known ones are.
        with_unknown = points.damages.total(count) / np.maximum(known, 1.0)
        return SeriesCurves(
            damages,
            _with_own_fits(shared.ruptures, points.ruptures, history, self.settings, with_unknown),
            _with_own_fits(shared.pinholes, points.pinholes, history, self.settings, with_unknown),
            _with_own_fits(shared.inserts, points.inserts, history, self.settings),
            _with_own_fits(shared.insert_length, points.insert_length, history, self.settings),
        )

    def to_bytes(self) -> bytes:
        """A NumPy archive of a JSON header and the donors' arrays. It holds no pickled object."""
        header = {
            "version": FORMAT_VERSION,
            "settings": asdict(self.settings),
            "averages": asdict(self.averages),
            "shares": self.shares.to_json(),
            "donors": list(self.donors),
            "insert_thresholds": self.insert_thresholds,
            "successors": self.successors,
        }
        arrays = [np.frombuffer(json.dumps(header).encode(), dtype=np.uint8)]
        for donors in self.donors.values():
            seen, points = donors.observed, donors.observed.points
            curves = donors.curves
            arrays.append(np.stack([seen.start, seen.end, seen.length, curves.b, curves.c, donors.ids]))
            arrays.append(np.stack([points.section, points.age, points.amount]).astype(np.int32))
        stream = io.BytesIO()
        # As np.savez_compressed does, at a level that takes a fifth of its time.
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for index, array in enumerate(arrays):
                with archive.open(f"arr_{index}.npy", "w", force_zip64=True) as member:
                    np.save(member, array)
        return stream.getvalue()

    @classmethod
    def from_bytes(cls, stored: bytes) -> "PublishedFit":
        with np.load(io.BytesIO(stored), allow_pickle=False) as archive:
            first, *arrays = (archive[f"arr_{index}"] for index in range(len(archive.files)))
        header = json.loads(first.tobytes())
        if header["version"] != FORMAT_VERSION:
            raise ValueError(f"The stored fit has format {header['version']}, not {FORMAT_VERSION}.")
        donors = {}
        for key, described, counted in zip(header["donors"], arrays[::2], arrays[1::2], strict=True):
            (start, end, length, b, c, ids), (section, age, count) = described, counted.astype(np.int64)
            points = Points(section, age, count.astype(np.float64))
            donors[key] = Donors(Observed(start, end, length, points), Curves(b, c), ids.astype(np.int64))
        averages = {
            name: {key: Average(**average) for key, average in table.items()}
            for name, table in header["averages"].items()
        }
        return cls(
            PublishedSettings(**header["settings"]),
            Averages(**averages),
            Shares.from_json(header["shares"]),
            donors,
            header["insert_thresholds"],
            header["successors"],
        )


def fit_published(
    history: History, settings: PublishedSettings | None = None, ids: Ints | None = None
) -> PublishedFit:
    """Raises ``NotEnoughData`` where no damage falls within the window.

    The fit remembers its donors by ``ids``, which default to the sections' positions. An ended life
    is a donor like any other, and goes by its ``place``.
    """
    settings, successors = settings or PublishedSettings(), successor_materials(history)
    if ids is not None and (ended := history.ended) is not None:
        ids = np.append(ids, np.full(len(ended.sections), -1) if ended.place is None else ended.place)
    history = as_laid(history, successors).all_lives()
    sections, points = history.sections, series_points(history)
    if not len(points.damages.age):
        raise NotEnoughData(Shortfall.NO_DAMAGES)
    grouping = group_sections(sections, history.by_material)
    thresholds = insert_thresholds(points.insert_length, sections.length, grouping)
    donor = points.damages.number(len(sections)) >= settings.own_points
    donor &= ~anomalous_sections(points.insert_length, sections.length, thresholds[grouping.index])
    observed = Observed(history.start_age, history.age, sections.length, points.damages)

    donor_ids = np.flatnonzero(donor) if ids is None else ids[donor]
    donors, all_donors, group_of = {}, observed.of(donor), grouping.index[donor]
    for index in np.unique(group_of):
        members = all_donors.of(group_of == index)
        curves = _own_fits(members.points, members.end, settings)
        donors[grouping.groups[index].key] = Donors(members, curves, donor_ids[group_of == index])
    return PublishedFit(
        settings,
        fit_averages(observed, donor, grouping, settings),
        shares_of(points, grouping, history.by_material),
        donors,
        {group.key: float(edge) for group, edge in zip(grouping.groups, thresholds, strict=True)},
        successors,
    )


def _of_lengths(averages: list[Average], grouping: Grouping, sections: Sections) -> Curves:
    metre = Curves(
        np.array([average.b for average in averages]), np.array([average.c for average in averages])
    )
    return metre.take(grouping.index).scaled(sections.length)


def _own_fits(points: Points, end: Floats, settings: PublishedSettings) -> Curves:
    return regress(
        points.section, points.reached(end), points.cumulative(), len(end), settings.residual
    ).curves


def _with_own_fits(
    others: Curves,
    points: Points,
    history: History,
    settings: PublishedSettings,
    factor: Floats | None = None,
) -> Curves:
    """``others``, but with the own curve, times ``factor``, of each section that has enough points."""
    own = points.number(len(history.sections)) >= settings.own_points
    fitted = _own_fits(points.of(own), history.age[own], settings)
    if factor is not None:
        fitted = fitted.scaled(factor[own])
    b, c = others.b.copy(), others.c.copy()
    b[own], c[own] = fitted.b, fitted.c
    return Curves(b, c)
