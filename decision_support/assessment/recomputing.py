"""Bringing stored results up to date.

One process at a time runs a network, so an older run never follows a newer one. A run appears in a
single commit. Sections that were edited while it worked are refreshed inside that commit, so their
results never step back either.
"""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from decision_support.assessment import attempts
from decision_support.assessment.appraisal import Appraisal, appraisal_of, lives_in
from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.defaults import settings_of
from decision_support.assessment.fits import fit_all, store_fits
from decision_support.assessment.index.storing import drop_unused_arrays, store_index
from decision_support.assessment.models import AssessmentSettings, Basis, PendingChange, Result, Run
from decision_support.assessment.records import load_records
from decision_support.assessment.results import copy_results, counted_damages, result_columns, result_rows
from decision_support.assessment.signals import run_stored
from decision_support.assessment.sources import consequences_of
from decision_support.assessment.status import current_run, is_stale, last_failure
from decision_support.assessment.window import first_year_after, window_end, window_start
from network.common.snapshot import snapshot
from network.jobs.locks import exclusive, lock_until_commit
from network.pipes.models import Network

# A run stays at least this long after the next one, for a reader who picked it a moment before.
GRACE = timedelta(seconds=30)


def up_to_date_run(network: Network) -> Run:
    """A run that reflects every write committed before the call: computed here, unless a worker has."""
    with exclusive("assessment", network.pk, wait=True):
        run = current_run(network)
        return _recompute(network) if run is None or is_stale(network, run) else run


def recompute_if_free(network: Network) -> bool:
    """Recompute a stale network unless another process is at it. Returns whether this one did."""
    with exclusive("assessment", network.pk) as held:
        if due := held and is_stale(network, current_run(network)) and attempts.begin(network):
            _recompute(network)
        return due


def refresh_edited_sections(network: Network) -> None:
    """Give edited sections new results at once, from the stored fits. Their order waits for the refit."""
    with transaction.atomic():
        lock_until_commit("results", network.pk)
        if run := current_run(network):
            _refresh(run, only_new=True)


def _recompute(network: Network) -> Run:
    settings_of(network)
    with snapshot():
        network = Network.objects.get(pk=network.pk)
        seen = list(PendingChange.objects.filter(network_id=network.pk).values_list("pk", flat=True))
        start, as_of = window_start(network), window_end(network)
        records = load_records(network, observed_from=start)
        consequences = consequences_of(network)
        assumptions = Assumptions.of(network, records)
        if AssessmentSettings.objects.get(network=network).rates_from_records:
            assumptions = assumptions.with_recorded_rates(network, records, as_of)

    lives = records.lives(as_of)
    fits = fit_all(lives, assumptions) if len(lives.section_ids) else None
    first_year, appraisal = first_year_after(as_of), None
    if fits:
        losses = consequences.of(lives.section_ids) if consequences else None
        appraisal = Appraisal(
            lives.section_ids, lives.history, assumptions, fits, assumptions.method, first_year, losses
        )
    columns = result_columns(lives, assumptions, appraisal)

    with transaction.atomic():
        run = Run.objects.create(
            network=network,
            method=assumptions.method,
            observed_from=start,
            as_of=as_of,
            first_year=first_year,
            sections=len(lives.section_ids),
            damages=counted_damages(lives) if fits else 0,
            prior_based=bool((columns["basis"] == Basis.PRIOR.value).any()),
            assumptions=assumptions.to_json(),
        )
        if fits:
            store_fits(run, fits)
        if consequences:
            consequences.store(run)
        copy_results(run, columns)
        store_index(run, columns)
        run_stored.send(Run, run=run, records=records, columns=columns)
        lock_until_commit("results", network.pk)
        PendingChange.objects.filter(pk__in=seen).delete()
        _refresh(run, only_new=False)
        last_failure(network).clear()
        attempts.forget(network)
    settled = network.runs.filter(computed_at__lt=timezone.now() - GRACE).order_by("-pk")
    outdated = list(settled.values_list("pk", flat=True)[1:])
    Run.objects.filter(pk__in=outdated).only("pk").delete()
    drop_unused_arrays(network.pk)
    return run


def _refresh(run: Run, *, only_new: bool) -> None:
    pending = PendingChange.objects.filter(network_id=run.network_id, section_id__isnull=False)
    changes = dict((pending.filter(refreshed=False) if only_new else pending).values_list("pk", "section_id"))
    if not changes:
        return
    edited = set(filter(None, changes.values()))
    lives = lives_in(run, edited)
    appraisal = appraisal_of(run, lives, run.first_year)
    columns = result_columns(lives, Assumptions.from_json(run.assumptions), appraisal)
    outdated = run.results.filter(section_id__in=edited)
    ranks = {pk: places for pk, *places in outdated.values_list("section_id", "rank", "priority")}
    results = [Result(run=run, **dict(zip(columns, row, strict=True))) for row in result_rows(columns)]
    for result in results:
        result.rank, result.priority = ranks.get(result.section_id, (None, None))
    outdated.delete()
    Result.objects.bulk_create(results, batch_size=1000)
    if len(results) != len(ranks):  # a section came into service, or left it
        run.sections += len(results) - len(ranks)
        run.save(update_fields=["sections"])
    PendingChange.objects.filter(pk__in=changes).update(refreshed=True)
