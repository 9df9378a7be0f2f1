from django.urls import path

from decision_support.studies import views

app_name = "studies"
urlpatterns = [
    path("studies/", views.index, name="index"),
    path("studies/new/<slug:kind>/", views.new, name="of_files"),
    path("studies/new/<slug:kind>/of-network/<int:network_id>/", views.new, name="of_network"),
    path("studies/<int:pk>/", views.study_page, name="study"),
    path("studies/<int:pk>/export.xlsx", views.export, name="export"),
    path("studies/<int:pk>/inputs.csv", views.export_inputs, name="inputs"),
    path("studies/<int:pk>/delete/", views.delete, name="delete"),
]
