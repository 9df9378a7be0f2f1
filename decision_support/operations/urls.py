from django.urls import path

from decision_support.operations import views

app_name = "operations"
urlpatterns = [
    path("health/", views.health_report, name="health"),
    path("operations/jobs/", views.jobs, name="jobs"),
    path("operations/jobs/<int:pk>/retry/", views.retry, name="retry"),
]
