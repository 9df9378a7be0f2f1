from django.urls import path

from network.topology import views

app_name = "topology"
urlpatterns = [
    path("networks/<int:network_id>/nodes/", views.nodes, name="nodes"),
    path("networks/<int:network_id>/nodes/add/", views.node_add, name="node_add"),
    path("networks/<int:network_id>/nodes/settings/", views.settings, name="settings"),
    path("nodes/<int:pk>/edit/", views.node_edit, name="node_edit"),
    path("nodes/<int:pk>/delete/", views.node_delete, name="node_delete"),
    path("networks/<int:network_id>/valves/", views.valves, name="valves"),
    path("networks/<int:network_id>/valves/add/", views.valve_add, name="valve_add"),
    path("valves/<int:pk>/edit/", views.valve_edit, name="valve_edit"),
    path("valves/<int:pk>/delete/", views.valve_delete, name="valve_delete"),
]
