from django.urls import path

from decision_support.priorities import views

app_name = "priorities"
urlpatterns = [
    path("networks/<int:network_id>/list/", views.replacement_list, name="list"),
    path("networks/<int:network_id>/list.xlsx", views.download, {"suffix": "xlsx"}, name="xlsx"),
    path("networks/<int:network_id>/list.csv", views.download, {"suffix": "csv"}, name="csv"),
]
