from django.urls import path

from decision_support.supply.views import check, consumers, outages

app_name = "supply"
urlpatterns = [
    path("networks/<int:network_id>/supply/", outages.outages, name="outages"),
    path("networks/<int:network_id>/supply/reliability/", consumers.reliability, name="reliability"),
    path("networks/<int:network_id>/supply/valves/", outages.places, name="valve_places"),
    path("networks/<int:network_id>/supply/check/", check.check, name="check"),
    path("networks/<int:network_id>/supply/check/map/", check.findings_map, name="findings_map"),
    path("networks/<int:network_id>/supply/settings/", consumers.settings, name="settings"),
    path("nodes/<int:pk>/supply/", consumers.consumer, name="consumer"),
    path("sections/<int:pk>/outage/", outages.outage, name="outage"),
    path("sections/<int:pk>/outage/lines/", outages.outage_lines, name="outage_lines"),
    path("sections/<int:pk>/outage/valves/", outages.outage_valves, name="outage_valves"),
]
