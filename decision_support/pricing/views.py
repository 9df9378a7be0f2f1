from itertools import groupby

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from decision_support.assessment.defaults import settings_of
from decision_support.assessment.models import InspectionOption, Price, TreatmentPrice
from decision_support.assessment.models.price import PRICE_FIELDS
from decision_support.assessment.status import status_of
from decision_support.assessment.terms import terms_of
from decision_support.pricing.examples import scale_examples
from decision_support.pricing.forms import (
    ANY_LAYING,
    NewPriceForm,
    OptionForm,
    PriceRowForm,
    ScaleForm,
    SettingsForm,
    TreatmentPriceForm,
)
from decision_support.pricing.price_list import PriceTable, check_not_last, confirm_prices, fingerprint
from decision_support.pricing.record_kinds import price_sheet
from network.common.access import Ability, requires
from network.common.figures import currency_sign
from network.common.spreadsheets import csv_response, xlsx_response
from network.history.deletion import Refused
from network.history.editing import delete_page, edit_page
from network.history.record import EditConflict
from network.pipes.current import open_network
from network.pipes.models import Laying, Network


@requires(Ability.READ)
@require_safe
def prices(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    settings = settings_of(network)
    seen = fingerprint(network)  # before the rows: a change in between must fail a confirmation
    rows = network.prices.values_list("laying", "diameter", *PRICE_FIELDS)
    tables = [
        {"laying": laying, "title": _laying_name(laying), "rows": [row[1:] for row in of_laying]}
        for laying, of_laying in groupby(rows, key=lambda row: row[0])
    ]
    status = status_of(network)
    used = status.run.assumptions if status.run and not status.stale else {}
    options = [
        (option, used["options"][option.method] if option.method in used.get("rates_rest_on", ()) else None)
        for option in network.inspection_options.all()
    ]
    context = {"network": network, "settings": settings, "fingerprint": seen, "options": options}
    context |= {"tables": tables, "columns": _columns(network), "treatments": network.treatment_prices.all()}
    return render(request, "pricing/prices.html", context | {"no_job": network.prices.filter(job=0).count()})


@requires(Ability.READ)
@require_safe
def export(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    settings_of(network)
    sheet = price_sheet(network)
    name = f"{network.name} {sheet.title}"
    return csv_response(sheet, name) if request.GET.get("format") == "csv" else xlsx_response([sheet], name)


@requires(Ability.PLAN)
def scale(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    if settings_of(network).prices_confirmed:
        messages.error(request, _("Only example prices can be scaled, and these are confirmed as your own."))
        return redirect(_overview(network))
    form = ScaleForm(network, request.POST if request.method == "POST" else None, fingerprint(network))
    if form.is_valid():
        try:
            scale_examples(*(form.cleaned_data[name] for name in ("row", "price", "amount", "fingerprint")))
        except ValidationError as error:
            form.add_error("amount", error)
        except EditConflict:
            messages.error(request, _("Not scaled: the prices have changed meanwhile. Check them again."))
            return redirect(_overview(network))
        else:
            messages.success(
                request, _("The examples are scaled. Correct those that you know, then confirm.")
            )
            return redirect(_overview(network))
    return render(request, "pricing/scale.html", {"network": network, "form": form})


@requires(Ability.PLAN)
@require_POST
def confirm(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    try:
        confirm_prices(network, request.POST.get("fingerprint", ""))
    except EditConflict:
        messages.error(request, _("Not confirmed: someone changed the prices meanwhile. Check them again."))
    else:
        messages.success(request, _("The prices are confirmed as your own."))
    return redirect(_overview(network))


@requires(Ability.PLAN)
def edit_prices(request: HttpRequest, network_id: int) -> HttpResponse:
    network, laying = open_network(request, network_id), request.GET.get("laying", "")
    if laying not in ("", *Laying.values):
        raise Http404
    settings_of(network)
    table = PriceTable.of(network, laying, request.POST if request.method == "POST" else None)
    if table.store():
        messages.success(request, _("The prices are saved. The results will be recomputed."))
        return redirect(_overview(network))
    context = {
        "network": network,
        "table": table,
        "title": _laying_name(laying),
        "columns": _columns(network),
    }
    return render(request, "pricing/edit_prices.html", context | {"status": status_of(network)})


@requires(Ability.PLAN)
def add_price(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    settings_of(network)
    intro = _(
        "Amounts are in %(currency)s. Once a laying has a row of its own, all its sections are priced "
        "from its own rows, by the nearest diameter."
    ) % {"currency": currency_sign(network.currency)}
    return edit_page(
        request,
        NewPriceForm,
        Price(network=network),
        back=_overview(network),
        network=network,
        heading=_("Add a row of prices"),
        intro=intro,
    )


@requires(Ability.PLAN)
def delete_price(request: HttpRequest, pk: int) -> HttpResponse:
    price = get_object_or_404(Price, pk=pk)
    network = open_network(request, price.network_id)
    try:
        check_not_last(price)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(_overview(network))
    return delete_page(request, price, back=_overview(network), network=network)


@requires(Ability.PLAN)
def edit_option(request: HttpRequest, pk: int) -> HttpResponse:
    option = get_object_or_404(InspectionOption, pk=pk)
    network = open_network(request, option.network_id)
    intro = _("Amounts are in %(currency)s.") % {"currency": currency_sign(network.currency)}
    return edit_page(
        request,
        OptionForm,
        option,
        back=_overview(network),
        network=network,
        heading=terms_of(network).options[option.method],
        intro=intro,
    )


@requires(Ability.PLAN)
def add_treatment(request: HttpRequest, network_id: int) -> HttpResponse:
    return _treatment_page(request, TreatmentPrice(network=open_network(request, network_id)))


@requires(Ability.PLAN)
def edit_treatment(request: HttpRequest, pk: int) -> HttpResponse:
    price = get_object_or_404(TreatmentPrice, pk=pk)
    open_network(request, price.network_id)
    return _treatment_page(request, price, delete_url=reverse("pricing:delete_treatment", args=[pk]))


def _treatment_page(request: HttpRequest, price: TreatmentPrice, delete_url: str = "") -> HttpResponse:
    network = price.network
    return edit_page(
        request,
        TreatmentPriceForm,
        price,
        back=_overview(network),
        network=network,
        heading=_("Price of a treatment"),
        intro=_("Amounts are in %(currency)s.") % {"currency": currency_sign(network.currency)},
        delete_url=delete_url,
    )


@requires(Ability.PLAN)
def delete_treatment(request: HttpRequest, pk: int) -> HttpResponse:
    price = get_object_or_404(TreatmentPrice, pk=pk)
    network = open_network(request, price.network_id)
    return delete_page(request, price, back=_overview(network), network=network)


@requires(Ability.PLAN)
def edit_settings(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    return edit_page(
        request,
        SettingsForm,
        settings_of(network),
        back=_overview(network),
        template="pricing/edit_settings.html",
        network=network,
        heading=_("Assessment settings"),
    )


def _overview(network: Network) -> str:
    return reverse("pricing:prices", args=[network.pk])


def _laying_name(laying: str) -> str:
    return str(Laying(laying).label if laying else ANY_LAYING)


def _columns(network: Network) -> list[str]:
    return [str(field.label) for field in PriceRowForm(instance=Price(network=network)).visible_fields()]
