from rest_framework import routers

from network.pipes.api import views

router = routers.SimpleRouter()
router.register("networks", views.NetworkViewSet)
router.register("sections", views.SectionViewSet)
router.register("damages", views.DamageViewSet)
router.register("inserts", views.InsertViewSet, "insert")
router.register("diagnostics", views.DiagnosticViewSet)
router.register("treatments", views.TreatmentViewSet)
router.register("replacements", views.ReplacementViewSet)
urlpatterns = router.urls
