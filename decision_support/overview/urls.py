from django.urls import path

from decision_support.overview import views

app_name = "overview"
urlpatterns = [
    path("networks/<int:network_id>/dashboard/", views.dashboard, name="dashboard"),
    path("networks/<int:network_id>/map/", views.map_page, name="map"),
    path("networks/<int:network_id>/map.json", views.map_data, name="map_data"),
    path("networks/<int:network_id>/list.geojson", views.geojson, name="geojson"),
    path("networks/<int:network_id>/quality/", views.data_quality, name="quality"),
]
