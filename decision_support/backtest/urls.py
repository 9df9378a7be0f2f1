from django.urls import path

from decision_support.backtest import views

app_name = "backtest"
urlpatterns = [
    path("networks/<int:network_id>/backtest/", views.page, name="index"),
    path("networks/<int:network_id>/backtest/<int:pk>/", views.page, name="run"),
]
