from django.urls import path

from decision_support.equipment.views import card, fleet, versions

app_name = "equipment"
_VERSION = "breakers/types/<int:type_id>/model/<int:number>/"
urlpatterns = [
    path("breakers/", fleet.fleet, name="fleet"),
    path("breakers/fleet.xlsx", fleet.export, {"extension": "xlsx"}, name="xlsx"),
    path("breakers/fleet.csv", fleet.export, {"extension": "csv"}, name="csv"),
    path("breakers/freshness/", fleet.freshness, name="freshness"),
    path("breakers/<int:pk>/", card.card, name="card"),
    path("breakers/types/<int:type_id>/model/", versions.model_in_use, name="model"),
    path(_VERSION, versions.version, name="version"),
    path(_VERSION + "edit/", versions.editor, name="editor"),
    path(_VERSION + "cluster/", versions.cluster, name="cluster"),
    path(_VERSION + "tune/", versions.tune, name="tune"),
    path(_VERSION + "activate/", versions.activate, name="activate"),
    path(_VERSION + "references.xlsx", versions.references, name="references"),
    path("breakers/tuning/<int:job_id>/", versions.tuning, name="tuning"),
]
