from django.urls import path

from decision_support.pricing import views

app_name = "pricing"
urlpatterns = [
    path("networks/<int:network_id>/prices/", views.prices, name="prices"),
    path("networks/<int:network_id>/prices/edit/", views.edit_prices, name="edit_prices"),
    path("networks/<int:network_id>/prices/add/", views.add_price, name="add_price"),
    path("networks/<int:network_id>/prices/confirm/", views.confirm, name="confirm"),
    path("networks/<int:network_id>/prices/settings/", views.edit_settings, name="edit_settings"),
    path("networks/<int:network_id>/prices/scale/", views.scale, name="scale"),
    path("networks/<int:network_id>/prices/export/", views.export, name="export"),
    path("networks/<int:network_id>/prices/treatments/add/", views.add_treatment, name="add_treatment"),
    path("treatment-prices/<int:pk>/edit/", views.edit_treatment, name="edit_treatment"),
    path("treatment-prices/<int:pk>/delete/", views.delete_treatment, name="delete_treatment"),
    path("prices/<int:pk>/delete/", views.delete_price, name="delete_price"),
    path("diagnostic-options/<int:pk>/edit/", views.edit_option, name="edit_option"),
]
