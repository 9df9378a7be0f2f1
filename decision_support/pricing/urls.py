from django.urls import path

from decision_support.pricing import views

app_name = "pricing"
urlpatterns = [
    path("networks/<int:network_id>/prices/", views.prices, name="prices"),
    path("networks/<int:network_id>/prices/edit/", views.edit_prices, name="edit_prices"),
    path("networks/<int:network_id>/prices/add/", views.add_price, name="add_price"),
    path("networks/<int:network_id>/prices/confirm/", views.confirm, name="confirm"),
    path("networks/<int:network_id>/prices/settings/", views.edit_settings, name="edit_settings"),
    path("prices/<int:pk>/delete/", views.delete_price, name="delete_price"),
    path("diagnostic-options/<int:pk>/edit/", views.edit_option, name="edit_option"),
]
