from rest_framework import routers

from decision_support.planning.api import projects, views

router = routers.SimpleRouter()
router.register("scenarios", views.ScenarioViewSet)
router.register("pins", views.PinViewSet)
router.register("street-pins", views.StreetPinViewSet, basename="street-pin")
router.register("plan-projects", projects.ProjectViewSet, basename="plan-project")
router.register("plan-items", views.ItemViewSet, basename="plan-item")
router.register("plan-diagnostics", views.InspectionViewSet, basename="plan-diagnostic")
router.register("decisions", views.DecisionViewSet)
urlpatterns = router.urls
