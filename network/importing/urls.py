from django.urls import path

from network.importing.browser import views

app_name = "importing"
urlpatterns = [
    path("imports/", views.index, name="index"),
    path("imports/template/", views.blank_template, name="template"),
    path("imports/<int:pk>/", views.upload_page, name="upload"),
    path("imports/<int:pk>/refused/", views.refused_rows, name="refused"),
]
