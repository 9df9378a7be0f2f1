"""Anomalous sections: those so largely relaid by inserts in one year that they are no longer the old pipe."""

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.groups import Grouping
from reliability.points import Points

BINS_PER_LENGTH = 10


def insert_thresholds(insert_length: Points, length: Floats, grouping: Grouping) -> Floats:
    """For each group, the lower edge of the first empty bin of a year's inserts over a section's length."""
    group, bins = grouping.index[insert_length.section], insert_bins(insert_length, length)
    filled = np.ones(len(grouping.groups), dtype=np.int64)  # years with no insert fill the first bin
    while True:
        growing = np.unique(group[bins == filled[group]])
        if not len(growing):
            return filled / BINS_PER_LENGTH
        filled[growing] += 1


def anomalous_sections(insert_length: Points, length: Floats, thresholds: Floats) -> Flags:
    """``thresholds`` has one for each section."""
    beyond = insert_bins(insert_length, length) / BINS_PER_LENGTH >= thresholds[insert_length.section]
    return np.bincount(insert_length.section[beyond], minlength=len(length)) > 0


def insert_bins(insert_length: Points, length: Floats) -> Ints:
    share = insert_length.amount / length[insert_length.section]
    return np.floor(share * BINS_PER_LENGTH + 1e-9).astype(np.int64)
