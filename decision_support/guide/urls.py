from django.urls import path

from decision_support.guide import views

app_name = "guide"
urlpatterns = [path("networks/<int:network_id>/start/", views.start, name="start")]
