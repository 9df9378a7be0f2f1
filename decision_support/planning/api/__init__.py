from rest_framework import routers

from decision_support.planning.api import views

router = routers.SimpleRouter()
router.register("scenarios", views.ScenarioViewSet)
router.register("pins", views.PinViewSet)
router.register("plan-items", views.ItemViewSet, basename="plan-item")
router.register("plan-diagnostics", views.InspectionViewSet, basename="plan-diagnostic")
router.register("decisions", views.DecisionViewSet)
urlpatterns = router.urls
