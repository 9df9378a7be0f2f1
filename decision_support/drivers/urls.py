from django.urls import path

from decision_support.drivers import views

app_name = "drivers"
urlpatterns = [
    path("networks/<int:network_id>/drivers/", views.index, name="index"),
    path("networks/<int:network_id>/drivers/switch/", views.switch, name="switch"),
]
