from django.urls import path

from decision_support.groups import views

app_name = "groups"
urlpatterns = [
    path("networks/<int:network_id>/groups/", views.index, name="index"),
    path("networks/<int:network_id>/groups/<int:diameter>/", views.group, name="group"),
    path("networks/<int:network_id>/groups/experiment/", views.experiment, name="experiment"),
    path("networks/<int:network_id>/groups/experiment/adopt/", views.adopt, name="adopt"),
]
