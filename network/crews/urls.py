from django.urls import path

from network.crews.views import phone, reports

app_name = "crews"
urlpatterns = [
    path("crew/", phone.app, name="app"),
    path("crew-worker.js", phone.worker, name="worker"),
    path("crew/manifest.json", phone.manifest, name="manifest"),
    path("crew/person/", phone.person, name="person"),
    path("crew/entries/", phone.entries, name="entries"),
    path("networks/<int:network_id>/crew/sections/", phone.catalogue, name="catalogue"),
    path("networks/<int:network_id>/damage-reports/", reports.queue, name="reports"),
    path("networks/<int:network_id>/damage-reports/add/", reports.add, name="report_add"),
    path("damage-reports/<int:pk>/", reports.show, name="report"),
    path("damage-reports/<int:pk>/edit/", reports.edit, name="report_edit"),
    path("damage-reports/<int:pk>/delete/", reports.delete, name="report_delete"),
    path("damage-reports/<int:pk>/photo/", reports.photo, name="report_photo"),
]
