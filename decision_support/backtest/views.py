from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from decision_support.backtest.forms import YearsForm
from decision_support.backtest.jobs import backtests, start_backtest
from decision_support.backtest.reading import Reading
from decision_support.backtest.years import complete_years, suggested_years
from network.common.access import Ability, requires
from network.pipes.current import open_network

LISTED = 12


@requires(Ability.READ, to_change=Ability.PLAN)
def page(request: HttpRequest, network_id: int, pk: int | None = None) -> HttpResponse:
    """One backtest, by default the latest, with the form that starts another."""
    network = open_network(request, network_id)
    runs = backtests().filter(params__network=network.pk)
    job = runs.first() if pk is None else get_object_or_404(runs, pk=pk)
    suggested = suggested_years(network)
    form = YearsForm(
        network, request.POST if request.method == "POST" else None, initial=job.params if job else suggested
    )
    if form.is_valid():
        started = start_backtest(network, user=request.user, **form.cleaned_data)
        return redirect("backtest:run", network.pk, started.pk)
    first_year, last_year = complete_years(network)
    context = {
        "network": network,
        "form": form,
        "possible": suggested is not None,
        "first_year": first_year,
        "last_year": last_year,
        "job": job,
        "reading": Reading(job.result) if job and job.result else None,
        "runs": [(run, Reading(run.result).rows[0] if run.result else None) for run in runs[:LISTED]],
    }
    return render(request, "backtest/page.html", context)
