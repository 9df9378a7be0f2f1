from django.urls import path

from decision_support.planning.views import comparing, decisions, mapping, projects, results, scenarios

_SCENARIO = "networks/<int:network_id>/plans/<int:pk>/"

app_name = "planning"
urlpatterns = [
    path("networks/<int:network_id>/plans/", comparing.index, name="index"),
    path("networks/<int:network_id>/plans/compare/", comparing.compare, name="compare"),
    path("networks/<int:network_id>/plans/new/", scenarios.add, name="add"),
    path(_SCENARIO, results.summary, name="summary"),
    path(f"{_SCENARIO}projects/", projects.index, name="projects"),
    path(f"{_SCENARIO}projects/<int:project_id>/", projects.detail, name="project"),
    path(f"{_SCENARIO}projects/<int:project_id>/done/", projects.done, name="project_done"),
    path(f"{_SCENARIO}replacements/", results.replacements, name="replacements"),
    path(f"{_SCENARIO}replacements/<int:line_id>/done/", results.done, name="done"),
    path(f"{_SCENARIO}diagnostics/", results.inspections, name="inspections"),
    path(f"{_SCENARIO}map/", mapping.page, name="map"),
    path(f"{_SCENARIO}map.json", mapping.data, name="map_data"),
    path(f"{_SCENARIO}report/", results.report, name="report"),
    path(f"{_SCENARIO}workbook/", results.export, name="export"),
    path(f"{_SCENARIO}edit/", scenarios.edit, name="edit"),
    path(f"{_SCENARIO}solve/", scenarios.solve, name="solve"),
    path(f"{_SCENARIO}copy/", scenarios.copy, name="copy"),
    path(f"{_SCENARIO}approve/<int:plan_id>/", scenarios.approve, name="approve"),
    path(f"{_SCENARIO}withdraw/", scenarios.withdraw_approval, name="withdraw_approval"),
    path(f"{_SCENARIO}delete/", scenarios.delete, name="delete"),
    path(f"{_SCENARIO}pins/", scenarios.pins, name="pins"),
    path(f"{_SCENARIO}pins/<int:pin_id>/delete/", scenarios.unpin, name="unpin"),
    path(f"{_SCENARIO}street-pins/<int:pin_id>/delete/", scenarios.unpin_street, name="unpin_street"),
    path("sections/<int:section_id>/decide/", decisions.decide, name="decide"),
    path("decisions/<int:pk>/withdraw/", decisions.withdraw, name="withdraw"),
]
