"""How far a model's answers lie from reference probabilities."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats


@dataclass(frozen=True)
class Accuracy:
    """Errors over the rows that have an answer; None where no row allows the figure.

    ``theil`` is ``RMSE / (√mean(answer²) + √mean(reference²))``, from 0 (exact) to 1. ``mape`` is a
    fraction, and leaves out references of 0.
    """

    rows: int
    unanswered: int
    rmse: float | None
    theil: float | None
    mape: float | None


def accuracy(answers: Floats, reference: Floats) -> Accuracy:
    """``answers`` holds NaN where no rule fired."""
    rows, answered = len(answers), ~np.isnan(answers)
    answers, reference = answers[answered], reference[answered]
    if not len(answers):
        return Accuracy(rows, rows, None, None, None)
    error = answers - reference
    rmse = _root_mean_square(error)
    positive = reference > 0
    return Accuracy(
        rows=rows,
        unanswered=rows - len(answers),
        rmse=rmse,
        theil=rmse / (_root_mean_square(answers) + _root_mean_square(reference)) if rmse else 0.0,
        mape=float(np.mean(np.abs(error[positive]) / reference[positive])) if positive.any() else None,
    )


def _root_mean_square(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
