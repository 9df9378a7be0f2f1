"""The estimate before and after each survey of a section."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from decision_support.assessment.appraisal import Appraisal
from decision_support.card.reasons import NEGLIGIBLE
from decision_support.card.verdict import year_of
from network.pipes.models import Diagnostic, Section
from reliability.arrays import Ints

MOST_SURVEYS = 6  # the latest


@dataclass(frozen=True)
class Outlook:
    expected_damages: float
    advised_year: int | None
    remaining_life: int | None


@dataclass(frozen=True)
class SurveyStep:
    """Both outlooks are today's, with all the damages: one without this survey, and one with it."""

    survey: Diagnostic
    before: Outlook
    after: Outlook

    @property
    def factor(self) -> float:
        return self.after.expected_damages / self.before.expected_damages

    @property
    def raises(self) -> bool:
        return self.factor >= NEGLIGIBLE

    @property
    def lowers(self) -> bool:
        return self.factor <= 1 / NEGLIGIBLE


def survey_steps(appraisal: Appraisal, section: Section) -> list[SurveyStep]:
    """Of the surveys that the forecast sees, the newest first."""
    keys = appraisal.history.surveys.key
    if keys is None or not len(keys):
        return []
    surveys = list(section.diagnostics.filter(pk__in=keys.tolist())[:MOST_SURVEYS])
    newest = np.array([survey.pk for survey in surveys])
    outlooks = [_outlook(_without(appraisal, newest[:count])) for count in range(len(surveys) + 1)]
    return [
        SurveyStep(survey, before, after)
        for survey, (after, before) in zip(surveys, pairwise(outlooks), strict=True)
    ]


def _without(appraisal: Appraisal, keys: Ints) -> Appraisal:
    if not len(keys):
        return appraisal
    surveys = appraisal.history.surveys
    kept = ~np.isin(np.asarray(surveys.key), keys)
    columns = {name: column[kept] for name, column in vars(surveys).items() if column is not None}
    return replace(appraisal, history=replace(appraisal.history, surveys=replace(surveys, **columns)))


def _outlook(appraisal: Appraisal) -> Outlook:
    year = year_of(appraisal.advice.year)
    return Outlook(appraisal.expected_damages().item(), year, year - appraisal.first_year if year else None)
