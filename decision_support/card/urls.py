from django.urls import path

from decision_support.card import views
from decision_support.card.panels import PANELS

app_name = "card"
urlpatterns = [
    path("sections/<int:pk>/", views.section, name="section"),
    path("sections/<int:pk>/card/add-damage/", views.add_damage, name="add_damage"),
    *(path(f"sections/<int:pk>/card/{name}/", views.panel, {"name": name}, name=name) for name in PANELS),
]
