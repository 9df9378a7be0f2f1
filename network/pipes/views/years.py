"""The page of the sections whose year of commissioning is assumed."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from network.common.access import Ability, requires
from network.common.bounds import YEAR
from network.common.filters import rows_passing
from network.history.record import EditConflict
from network.pipes.current import open_network
from network.pipes.filters import SectionFilter
from network.pipes.views.done import say_done
from network.pipes.years import assume_year, enter_years, with_latest_year

PAGE = 30


def _year_field(label: str, **options: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, min_value=YEAR.low, max_value=timezone.localdate().year, **options)


class AssumeForm(forms.Form):
    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["year"] = _year_field(_("Year to assume"))


class TrueYearsForm(forms.Form):
    def __init__(self, data: Any, sections: Sequence[Any]) -> None:
        super().__init__(data)
        self.sections = {f"year_{section.pk}": section for section in sections}
        for name, section in self.sections.items():
            label = _("True year of section %(code)s") % {"code": section.code}
            widget = forms.NumberInput(attrs={"aria-label": label, "class": "year-input"})
            self.fields[name] = _year_field(label, required=False, widget=widget)

    def clean(self) -> None:
        for name, year in list(self.cleaned_data.items()):
            section = self.sections[name]
            if year and year > (section.retired or year):
                self.add_error(name, _("A section cannot leave service before it is commissioned."))
            elif year and section.replacements.filter(date__year__lt=year).exists():
                self.add_error(name, _("The section was replaced before that year."))

    @property
    def rows(self) -> list[tuple[Any, forms.BoundField]]:
        return [(section, self[name]) for name, section in self.sections.items()]

    @property
    def years(self) -> dict[Any, int]:
        return {self.sections[name]: year for name, year in self.cleaned_data.items() if year}


@requires(Ability.PLAN)
def years(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    assumed = network.sections.filter(commissioned_assumed=True).defer("geometry")
    chosen = SectionFilter(request.GET, assumed)
    rows = rows_passing(chosen)
    page = Paginator(rows.values_list("pk", flat=True), PAGE).get_page(request.GET.get("page"))
    # The rows that were sent, which may no longer be this page's.
    sent = [int(x[5:23]) for x in request.POST if x.startswith("year_") and x[5:].isdecimal()]
    shown = with_latest_year(assumed.filter(pk__in=sent or list(page)))
    assuming = AssumeForm(request.POST if "year" in request.POST else None)
    entering = TrueYearsForm(request.POST if sent else None, list(shown))
    try:
        if assuming.is_valid():
            return _changed(request, assume_year(rows, assuming.cleaned_data["year"]))
        if entering.is_valid():
            enter_years(entering.years)
            return _changed(request, len(entering.years))
    except EditConflict as conflict:
        messages.warning(request, str(conflict))
    context = {
        "network": network,
        "total": assumed.count(),
        "page": page,
        "filters": [chosen.form[name] for name in ("q", "district", "material", "diameter")],
        "assuming": assuming,
        "entering": entering,
    }
    return render(request, "pipes/years.html", context)


def _changed(request: HttpRequest, count: int) -> HttpResponse:
    if count:
        say_done(request, _("Sections changed: %(count)d.") % {"count": count})
    else:
        messages.info(request, _("No year has changed."))
    return redirect(request.get_full_path())
