from rest_framework import routers

from decision_support.equipment.api.views import ConditionViewSet, ModelViewSet

router = routers.SimpleRouter()
router.register("breaker-conditions", ConditionViewSet, basename="breaker-condition")
router.register("breaker-models", ModelViewSet, basename="breaker-model")
urlpatterns = router.urls
