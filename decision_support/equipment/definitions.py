"""A fuzzy model as JSON: the form in which it is stored, edited and sent through the API."""

from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from decision_support.equipment.wording import FLAWS, INPUT_TERMS, OUTPUT_TERMS, VARIABLES
from reliability.fuzzy.model import FuzzyModel
from reliability.fuzzy.terms import Gaussians, InvalidModel, Terms, Trapezoids

FORMAT = 1
SHAPES: dict[str, type[Terms]] = {"trapezoid": Trapezoids, "gaussian": Gaussians}

Definition = dict[str, Any]


def definition_of(model: FuzzyModel) -> Definition:
    """Rules are indexed ``[switching term][mechanical term]``, and conclusions run from 1 (D1) to 5."""
    shapes = {kind: name for name, kind in SHAPES.items()}
    terms: dict[str, Terms] = {name: getattr(model, name) for name in VARIABLES}
    return {
        "format": FORMAT,
        **{name: {"shape": shapes[type(t)], "terms": t.parameters.tolist()} for name, t in terms.items()},
        "conclusions": (model.conclusions + 1).tolist(),
        "weights": model.weights.tolist(),
    }


def model_from(definition: Definition) -> FuzzyModel:
    """Raises a ``ValidationError`` that names each faulty variable and its term."""
    if definition["format"] != FORMAT:
        raise ValueError(f"The model has format {definition['format']}, from a newer release.")
    terms: dict[str, Any] = {}
    errors = {}
    for name, label in VARIABLES.items():
        try:
            terms[name] = SHAPES[definition[name]["shape"]](np.array(definition[name]["terms"], dtype=float))
        except InvalidModel as fault:
            term = (OUTPUT_TERMS if name == "output" else INPUT_TERMS)[fault.index or 0]
            facts = {"variable": label, "term": term, "flaw": FLAWS[fault.flaw]}
            errors[name] = _("%(variable)s, term “%(term)s”: %(flaw)s") % facts
    if errors:
        raise ValidationError(errors)
    return FuzzyModel(
        **terms,
        conclusions=np.array(definition["conclusions"]) - 1,
        weights=np.array(definition["weights"], dtype=float),
    )
