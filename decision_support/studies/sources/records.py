"""Each kind of study's inputs, from a network's own records."""

import math
from collections import Counter
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from decision_support.studies.inputs import Inputs, StudyRefused
from decision_support.studies.sources.lives import Life, observed_lives
from decision_support.studies.sources.mileage import experience_columns
from network.importing.spelling import folded
from network.pipes.models import DamageKind, Network
from reliability.competing_risks.observations import CENSORED
from reliability.life_cycle.exposure import OLDEST_AGE, experience


def _lives(network: Network, selection: dict[str, Any]) -> tuple[list[Life], Inputs]:
    inputs = Inputs(unit="years")
    lives = observed_lives(network, selection, inputs)
    if selection.get("only_from_new"):
        inputs.note("late_excluded", count=_late(lives))
        lives = [life for life in lives if not life.start]
    if not lives:
        raise StudyRefused(_("No section that passes the filters was in service while records were kept."))
    return lives, inputs


def _late(lives: list[Life]) -> int:
    return sum(life.start > 0 for life in lives)


def _causes(damages: list[tuple[int, str, str]], selection: dict[str, Any]) -> list[str]:
    """Each in its commonest spelling."""
    kinds, by_kind = dict(DamageKind.choices), selection.get("by") == "kind"
    written = [str(kinds.get(kind, "")) if by_kind else cause.strip() for _age, kind, cause in damages]
    usual: dict[str, str] = {}
    names = {text: usual.setdefault(folded(text), text) for text, _count in Counter(written).most_common()}
    names[""] = _("Not recorded")
    return [names[text] for text in written]


def causes_from_records(network: Network, selection: dict[str, Any]) -> Inputs:
    lives, inputs = _lives(network, selection)
    inputs.note("first_damage")
    inputs.note("late_included", count=_late(lives))
    firsts = [life.damages[0] for life in lives if life.damages]
    # Whole years, like the damages' ages: a pipe unharmed so far this year outlives this year's damages.
    undamaged = [math.ceil(life.end) for life in lives if not life.damages]
    inputs.columns = {
        "age": [age for age, _kind, _cause in firsts] + undamaged,
        "cause": _causes(firsts, selection) + [CENSORED] * len(undamaged),
    }
    return inputs


def lifetimes_from_records(network: Network, selection: dict[str, Any]) -> Inputs:
    lives, inputs = _lives(network, selection)
    inputs.note("first_damage")
    inputs.note("late_entry", count=_late(lives))
    inputs.note("lengths_differ")

    def time(life: Life) -> float:
        """A damage lies in the middle of the watched part of its year of age."""
        if not life.damages:
            return life.end
        age = life.damages[0][0]
        return (age - 1 + min(age, life.end)) / 2

    causes = iter(_causes([life.damages[0] for life in lives if life.damages], selection))
    inputs.columns = {
        "time": [time(life) for life in lives],
        "event": [int(bool(life.damages)) for life in lives],
        "entry": [life.start for life in lives],
        "cause": [next(causes) if life.damages else CENSORED for life in lives],
    }
    return inputs


def hazard_from_records(network: Network, selection: dict[str, Any]) -> Inputs:
    lives, inputs = _lives(network, selection)
    inputs.note("late_entry", count=_late(lives))
    ages = np.array([age for life in lives for age, _kind, _cause in life.damages], dtype=np.int64)
    start, end, length = np.array([(life.start, life.end, life.kilometres) for life in lives]).T
    seen = experience(ages, np.minimum(start, OLDEST_AGE), np.minimum(end, OLDEST_AGE), length)
    if not seen.observed.size:
        raise StudyRefused(_("No section that passes the filters was in service while records were kept."))
    inputs.columns = experience_columns(seen)
    return inputs
