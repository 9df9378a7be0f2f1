from django.urls import path

from decision_support.assessment import views

app_name = "assessment"
urlpatterns = [path("networks/<int:network_id>/freshness/", views.freshness, name="freshness")]
