"""Sentences that would mislead whoever signs the plan."""

from dataclasses import replace

from django.urls import reverse

from decision_support.planning import wording
from decision_support.planning.figures import MethodTotal


def test_a_loose_search_says_nothing_of_another_budget(draft):
    figures = draft.plan.figures
    same = [replace(point, total_cost=figures.plan.total_cost) for point in figures.curve]
    tight = replace(figures, curve=same, saving_gap=0.0)
    assert len(wording.budget_effect(tight)) == 2
    assert wording.budget_effect(replace(tight, saving_gap=0.4)) == []


def test_surveying_most_of_the_network_is_questioned(draft):
    def advice(surveyed, budget):
        methods = [MethodTotal("tomography", 5, surveyed, 1, 1), MethodTotal("pressure_test", 5, 100, 0, 0)]
        inspections = replace(draft.plan.figures.inspections, methods=methods, budget=budget)
        return "most of the network" in wording.inspections(
            replace(draft.plan.figures, inspections=inspections)
        )

    assert [advice(900, None), advice(90, None), advice(900, 1e6)] == [True, False, False]


def test_the_report_has_its_cautions_above_the_signatures(draft, client_as):
    page = client_as("manager").get(reverse("planning:report", args=[draft.network_id, draft.pk]))
    assert page.context["cautions"]
    assert all(caution in page.text.partition("plan-signatures")[0] for caution in page.context["cautions"])
