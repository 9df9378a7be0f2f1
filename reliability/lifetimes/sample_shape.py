"""The ten figures of a small sample's shape that the rate correction regresses on."""

import numpy as np

from reliability.arrays import Flags, Floats


def shape_figures(time: Floats, failed: Flags) -> Floats:
    """A row ``1, X1 … X10`` for each row of times. Every sample needs a failure.

    None depends on the unit of time. A figure that a sample leaves undefined is 0.
    """
    size = time.shape[1]
    time = time / time.mean(axis=1, keepdims=True)
    failures = failed.sum(axis=1)
    failure_mean = (time * failed).sum(axis=1) / failures
    failure_squares = ((time - failure_mean[:, None]) ** 2 * failed).sum(axis=1)
    spread = time.std(axis=1)
    varied = spread > 1e-9
    standard = (time - 1) / np.where(varied, spread, np.inf)[:, None]
    squared = standard * standard
    shortest, longest = time.min(axis=1), time.max(axis=1)
    return np.column_stack(
        [
            np.ones(len(time)),
            failures / size,
            spread,
            np.sqrt(failure_squares / failures) / failure_mean,
            (squared * standard).mean(axis=1),
            np.where(varied, (squared * squared).mean(axis=1) - 3, 0.0),
            failure_mean,
            (time * ~failed).sum(axis=1) / np.maximum(size - failures, 1),
            1 - (shortest + longest) / 2,
            np.median(time, axis=1),
            _mode(time, shortest, longest),
        ]
    )


def _mode(time: Floats, shortest: Floats, longest: Floats) -> Floats:
    """The middle of the fullest of ``⌊1 + log2 N⌋`` equal bins; the earliest, if several are."""
    bins = time.shape[1].bit_length()
    width = (longest - shortest) / bins
    position = (time - shortest[:, None]) / np.where(width > 0, width, 1.0)[:, None]
    # The nudge keeps a time that lies on an edge in one bin, whatever the unit's rounding.
    index = np.minimum((position + 1e-9).astype(np.int64), bins - 1)
    counts = (index[:, :, None] == np.arange(bins)).sum(axis=1)
    return shortest + (counts.argmax(axis=1) + 0.5) * width
