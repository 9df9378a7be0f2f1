"""The price list as a file: read by the importer, and written so that it reads back."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from decision_support.assessment.defaults import settings_of
from decision_support.assessment.models import Price
from decision_support.assessment.models.price import PRICE_FIELDS
from decision_support.assessment.terms import HEAT, OTHER, terms_of
from decision_support.pricing.examples import are_examples
from decision_support.pricing.forms import ANY_LAYING
from decision_support.pricing.price_list import mark_confirmed
from network.common.spreadsheets import Column, Sheet
from network.history.deletion import delete_rows
from network.importing.fields import Field
from network.importing.kinds import RecordKind, register
from network.importing.plans import Plan, Values
from network.importing.problems import about_rows
from network.importing.record_kinds import vocabulary as known
from network.importing.spelling import in_every_language
from network.importing.values.numbers import Number
from network.importing.values.text import Choice
from network.jobs.locks import lock_until_commit
from network.pipes.models import Laying, Network

_REQUIRED = ("replacement", "repair")
_OPTIONAL = [name for name in PRICE_FIELDS if name not in _REQUIRED]
_ANY = "any"
_HEADINGS = {
    "job": ("job price", "fixed price", "fixed cost", "mobilisation", "mobilization", "постоянные затраты"),
    "replacement": (
        *("replacement per m", "replacement cost", "replacement price", "renewal", "price per metre"),
        *("замена", "замена за метр", "стоимость замены", "перекладка", "стоимость перекладки"),
    ),
    "pressure_test": ("routine checks", "опрессовка", "гидравлические испытания"),
    "repair": ("repair cost", "repair price", "ремонт", "стоимость ремонта", "устранение повреждения"),
    "winter_rupture": ("ущерб от разрыва",),
    "winter_pinhole": ("ущерб от свища",),
    "test_pit": ("шурф", "шурфовка"),
    "insert_fixed": ("вставка",),
    "insert_per_m": ("вставка за метр",),
}


def _amount(name: str) -> Field:
    label = Price._meta.get_field(name).verbose_name  # type: ignore[union-attr]
    renamed = [
        text for terms in (HEAT, OTHER) for text in in_every_language(terms.renamed_prices.get(name, ""))
    ]
    aliases = (*filter(None, renamed), *_HEADINGS[name])
    return Field(name, label, Number("money", minimum=0), aliases, required=name in _REQUIRED)


@register
class Prices(RecordKind):
    name = "prices"
    label = _("Prices")
    model = Price
    key = ""
    identity = ("laying", "diameter")
    identity_is_unique = True
    updates_in_part = True

    @cached_property
    def fields(self) -> list[Field]:  # type: ignore[override]  # the headings need the catalogues loaded
        layings = known.LAYINGS | {_ANY: ("all", "любая", "любой", "все")}
        size = Number("mm", typical=(25, 1440), positive=True, pipe_size=True)
        return [
            Field("diameter", _("diameter"), size, known.DIAMETER, required=True),
            Field(
                "laying",
                _("laying"),
                Choice(layings, labels={**dict(Laying.choices), _ANY: ANY_LAYING}),
                known.LAYING,
            ),
            *map(_amount, PRICE_FIELDS),
        ]

    def derive(self, columns: dict[str, list[Any]]) -> None:
        layings = columns.get("laying") or [""] * len(columns.get("diameter", ()))
        columns["laying"] = ["" if laying == _ANY else laying for laying in layings]
        for name in columns.keys() & _OPTIONAL:
            columns[name] = [amount or 0.0 for amount in columns[name]]

    def complete(self, values: Values) -> None:
        for name in _OPTIONAL:
            values.setdefault(name, 0.0)

    def stored_records(self, network: Network | None) -> QuerySet[Price]:
        assert network
        return Price.objects.none() if are_examples(network) else network.prices.all()

    def before_storing(self, plan: Plan) -> None:
        assert plan.network
        lock_until_commit("defaults", plan.network.pk)
        if are_examples(plan.network):
            delete_rows(plan.network.prices.all())

    def store_related(self, plan: Plan) -> None:
        assert plan.network
        mark_confirmed(settings_of(plan.network))

    def remarks(self, plan: Plan) -> list[str]:
        assert plan.network
        remarks, terms = [], terms_of(plan.network)
        if plan.added and are_examples(plan.network):
            remarks.append(
                gettext(
                    "The file replaces all unconfirmed prices, and confirms the list. The prices of surveys "
                    "are not in it: check them under “Prices and settings”."
                )
            )
        if plan.added and (absent := [terms.price(name) for name in _OPTIONAL if name not in plan.headings]):
            remarks.append(gettext("New rows get 0 for what the file lacks: %s.") % "; ".join(absent))
        for name in plan.headings.keys() & _OPTIONAL:
            if rows := [
                one.row for one in plan.changed if name in (one.before or ()) and not one.values[name]
            ]:
                remarks.append(about_rows(rows, plan.headings[name], gettext("a stored price becomes 0")))
        return remarks


def price_sheet(network: Network) -> Sheet:
    terms, layings = terms_of(network), dict(Laying.choices) | {"": ANY_LAYING}
    headings = [
        gettext("Diameter, mm"),
        gettext("Laying"),
        *(capfirst(terms.price(name)) for name in PRICE_FIELDS),
    ]
    rows = network.prices.values_list("diameter", "laying", *PRICE_FIELDS)
    return Sheet(
        _("Prices"),
        [Column(heading, width=20) for heading in headings],
        [(diameter, str(layings[laying]), *amounts) for diameter, laying, *amounts in rows],
    )
