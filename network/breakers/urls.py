from django.urls import path

from network.breakers import views

app_name = "breakers"
urlpatterns = [
    path("breakers/register/", views.register, name="register"),
    path("breakers/new/", views.edit_breaker, name="add_breaker"),
    path("breakers/<int:pk>/edit/", views.edit_breaker, name="edit_breaker"),
    path("breakers/<int:pk>/delete/", views.delete_breaker, name="delete_breaker"),
    path("breakers/log/", views.log, name="log"),
    path("breakers/<int:pk>/log/new/", views.add_entry, name="add_entry"),
    path("breakers/log/<int:pk>/edit/", views.edit_entry, name="edit_entry"),
    path("breakers/log/<int:pk>/delete/", views.delete_entry, name="delete_entry"),
    path("breakers/types/", views.types, name="types"),
    path("breakers/types/new/", views.edit_type, name="add_type"),
    path("breakers/types/<int:pk>/edit/", views.edit_type, name="edit_type"),
    path("breakers/types/<int:pk>/delete/", views.delete_type, name="delete_type"),
]
