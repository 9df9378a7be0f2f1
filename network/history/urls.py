from django.urls import path

from network.history import views

app_name = "history"
urlpatterns = [
    path("history/", views.index, name="index"),
    path("history/<uuid:pk>/", views.change, name="change"),
    path("history/<uuid:pk>/undo/", views.undo_page, name="undo"),
    path("history/jobs/<int:pk>/", views.job, name="job"),
    path("history/<str:label>/<int:pk>/", views.record, name="record"),
]
