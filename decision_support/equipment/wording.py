"""The parts and the faults of a fuzzy model, in words."""

from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from network.common.figures import number, percent, trimmed
from reliability.fuzzy.model import FuzzyModel
from reliability.fuzzy.surface import Point, find_faults
from reliability.fuzzy.terms import Flaw

VARIABLES = {
    "mechanical": _("Mechanical wear"),
    "switching": _("Switching wear"),
    "output": _("Failure probability"),
}
INPUT_TERMS = [pgettext_lazy("wear", "low"), pgettext_lazy("wear", "medium"), pgettext_lazy("wear", "high")]
OUTPUT_TERMS = [
    _("D1, very low"),
    _("D2, low"),
    _("D3, medium"),
    _("D4, high"),
    _("D5, very high"),
]
FLAWS = {
    Flaw.SHAPE: _("a trapezoid takes four numbers, and a Gaussian two."),
    Flaw.OUT_OF_RANGE: _("every number must lie between 0 and 1."),
    Flaw.CORNERS_OUT_OF_ORDER: _("its four corners must not decrease from left to right."),
    Flaw.TERMS_OUT_OF_ORDER: _("it must not lie to the left of the term before it."),
    Flaw.TOO_NARROW: _("it is too narrow; give it a width of at least 0.01."),
}


def warnings_about(model: FuzzyModel) -> list[str]:
    faults = find_faults(model)
    warnings = []
    if gap := faults.gap:
        message = gettext(
            "No rule fires on %(share)s of all possible wears, for example at %(example)s. A breaker there "
            "gets no answer. Let neighbouring terms overlap, and keep weights above 0."
        )
        share = percent(gap.share) if gap.share >= 0.01 else f"<{percent(0.01)}"
        warnings.append(message % {"share": share, "example": _wears(gap.example)})
    if reversal := faults.reversal:
        message = gettext(
            "More wear can lower the answer. At worst it falls from %(higher)s at %(less_worn)s "
            "to %(lower)s at %(more_worn)s."
        )
        facts = {
            "higher": number(reversal.higher, 3),
            "lower": number(reversal.lower, 3),
            "less_worn": _wears(reversal.less_worn),
            "more_worn": _wears(reversal.more_worn),
        }
        warnings.append(message % facts)
    return warnings


def _wears(point: Point) -> str:
    facts = {"mechanical": trimmed(round(point[0], 3), 3), "switching": trimmed(round(point[1], 3), 3)}
    return gettext("mechanical wear %(mechanical)s and switching wear %(switching)s") % facts
