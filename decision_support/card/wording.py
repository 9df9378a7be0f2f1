"""The verdict in sentences. They give the costs that decide it, and leave the causes to the drivers."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from decision_support.assessment.appraisal import Appraisal
from decision_support.card.verdict import Verdict, year_of
from network.common.figures import money, percent
from reliability.costs import Case

FAR_OFF = 30  # years; nobody plans a replacement further ahead


def decision(verdict: Verdict, currency: str) -> tuple[str, str]:
    """What to do, and why."""
    values = {
        "year": verdict.advised_year,
        "first": verdict.first_year,
        "likely": verdict.likely_years,
        "earliest": verdict.earliest_year,
        "gain": money(verdict.gain, currency),
        "delay": money(verdict.delay_cost, currency),
        "keeping": money(verdict.running_cost, currency),
        "new": money(verdict.successor_cost, currency),
    }
    action, *reasons = (
        sentence % values
        for sentence in (_replace if _in_sight(verdict.advised_year, verdict.first_year) else _keep)(verdict)
    )
    return action, " ".join(reasons)


def _in_sight(year: int | None, first_year: int) -> bool:
    return year is not None and year - first_year <= FAR_OFF


def _replace(verdict: Verdict) -> list[str]:
    if not verdict.likely_years:
        action = _("Replace in %(year)s.")
    elif verdict.latest_year:
        action = _("Replace in %(year)s, likely %(likely)s.")
    elif verdict.earliest_year == verdict.advised_year:
        action = _("Replace in %(year)s, though it may turn out never to pay.")
    else:
        action = _("Replace in %(year)s; it could be as early as %(earliest)s, or never.")
    if verdict.due:
        return [
            action,
            _("It is already due: a year of keeping it costs about %(gain)s more than a new pipe."),
        ]
    return [
        action,
        _(
            "Until then it is cheaper to keep: about %(keeping)s in %(first)s, "
            "against %(new)s a year for a new pipe."
        ),
        _("The first year of delay would cost about %(delay)s, and each later one more."),
    ]


def _keep(verdict: Verdict) -> list[str]:
    sentences = [
        _("Keep it in service."),
        _("That costs about %(keeping)s in %(first)s, against %(new)s a year for a new pipe."),
    ]
    if verdict.advised_year and verdict.likely_years:
        return [*sentences, _("The advised year is %(year)s, likely %(likely)s.")]
    if verdict.advised_year:
        return [*sentences, _("The advised year is %(year)s.")]
    sentences.append(_("No year is in sight in which replacing it would pay."))
    if verdict.earliest_year == verdict.first_year:
        sentences.append(_("Still, there is at least one chance in ten that it is already due."))
    elif verdict.earliest_year:
        sentences.append(_("There is one chance in ten that it falls due by %(earliest)s."))
    return sentences


@dataclass(frozen=True)
class CaseRow:
    name: str
    year: int | None
    gain: float
    as_set: bool


@dataclass(frozen=True)
class Firmness:
    rows: list[CaseRow]
    due_in_every_case: bool
    shaky: bool  # replacing it is advised, and in some case is not in sight
    sentence: str


def firmness(appraisal: Appraisal) -> Firmness:
    own = Case(appraisal.assumptions.discount_rate)
    cases = appraisal.firmness if own in appraisal.firmness else {own: appraisal.advice, **appraisal.firmness}
    rows = [
        CaseRow(_case_name(case), year_of(advice.year), advice.gain.item(), case == own)
        for case, advice in cases.items()
    ]
    firm = year_of(appraisal.firm_year)
    soonest = min((row.year for row in rows if row.year), default=None)
    if soonest is None:
        sentence = _("Firm: replacing it pays in none of the cases.")
    elif firm == soonest:
        sentence = _("Firm: the year is %(firm)s in every case.")
    elif firm:
        sentence = _("With other assumptions the year runs from %(soonest)s to %(firm)s.")
    else:
        sentence = _("With other assumptions the year runs from %(soonest)s to never.")
    first = appraisal.first_year
    shaky = _in_sight(year_of(appraisal.advice.year), first) and not _in_sight(firm, first)
    return Firmness(rows, firm == first, shaky, sentence % {"soonest": soonest, "firm": firm})


def _case_name(case: Case) -> str:
    if case.damage_factor != 1:
        return _("Damage costs halved") if case.damage_factor < 1 else _("Damage costs doubled")
    decimals = 1 if round(1000 * case.discount_rate) % 10 else 0
    return _("Discount rate %(rate)s") % {"rate": percent(case.discount_rate, decimals)}
