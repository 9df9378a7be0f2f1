from typing import Any, TypeVar

from django.db import models
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.routers import SimpleRouter

from decision_support.assessment.defaults import settings_of
from decision_support.assessment.models import AssessmentSettings, InspectionOption, Price, TreatmentPrice
from decision_support.assessment.models.inspection_option import OPTION_FIELDS
from decision_support.assessment.models.price import PRICE_FIELDS
from decision_support.pricing.forms import SettingsForm
from decision_support.pricing.price_list import check_not_last
from network.common.access import Ability, requires
from network.history.api import BOOKKEEPING, NaturalKey, RecordSerializer, RecordViewSet
from network.history.record import Record
from network.pipes.filters import OfNetwork
from network.pipes.models import Network

R = TypeVar("R", bound=Record)

COMMON = [*BOOKKEEPING, "network"]
NO_ADDING_OR_DELETING = ["get", "put", "patch", "head", "options"]


class PricedSerializer(RecordSerializer[R]):
    network = NaturalKey("name", queryset=Network.objects.all())

    def validate_network(self, network: Network) -> Network:
        if self.instance and self.instance.serializable_value("network") != network.pk:
            raise serializers.ValidationError(_("A row of prices cannot move to another network."))
        return network


class PriceSerializer(PricedSerializer[Price]):
    class Meta:
        model = Price
        fields = [*COMMON, "diameter", "laying", *PRICE_FIELDS]


class TreatmentPriceSerializer(PricedSerializer[TreatmentPrice]):
    class Meta:
        model = TreatmentPrice
        fields = [*COMMON, "kind", "per_metre", "fixed"]


class DiagnosticOptionSerializer(RecordSerializer[InspectionOption]):
    network = serializers.CharField(source="network.name", read_only=True)

    class Meta:
        model = InspectionOption
        fields = [*COMMON, "method", "available", *OPTION_FIELDS, "min_diameter"]
        read_only_fields = ["method"]


class AssessmentSettingsSerializer(RecordSerializer[AssessmentSettings]):
    network = serializers.CharField(source="network.name", read_only=True)

    class Meta:
        model = AssessmentSettings
        fields = [*COMMON, *SettingsForm.Meta.fields]


@requires(Ability.READ, to_change=Ability.PLAN)
class PricingViewSet(RecordViewSet[R]):
    filterset_class = OfNetwork

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        # What a client finds must not depend on whether a worker has reached a new network yet.
        for network in Network.objects.filter(assessment_settings=None):
            settings_of(network)

    def get_queryset(self) -> models.QuerySet[R]:
        return super().get_queryset().select_related("network")


class PriceViewSet(PricingViewSet[Price]):
    """The price list. A section takes the nearest diameter of its laying, or else of the empty laying."""

    queryset = Price.objects.all()
    serializer_class = PriceSerializer

    def check_object_permissions(self, request: Request, obj: Price) -> None:
        super().check_object_permissions(request, obj)
        if request.method == "DELETE":
            check_not_last(obj)


class TreatmentPriceViewSet(PricingViewSet[TreatmentPrice]):
    """A treatment that has a price is an option on the card, beside replacement."""

    queryset = TreatmentPrice.objects.all()
    serializer_class = TreatmentPriceSerializer


class DiagnosticOptionViewSet(PricingViewSet[InspectionOption]):
    """Each network has one option for each diagnostic method. Miss rates are shares, from 0 to 1."""

    queryset = InspectionOption.objects.all()
    serializer_class = DiagnosticOptionSerializer
    http_method_names = NO_ADDING_OR_DELETING


class AssessmentSettingsViewSet(PricingViewSet[AssessmentSettings]):
    """One for each network. `prices_confirmed` ends the "example prices" mark; 0.08 is a rate of 8%."""

    queryset = AssessmentSettings.objects.all()
    serializer_class = AssessmentSettingsSerializer
    http_method_names = NO_ADDING_OR_DELETING


router = SimpleRouter()
router.register("prices", PriceViewSet, basename="price")
router.register("treatment-prices", TreatmentPriceViewSet, basename="treatment-price")
router.register("diagnostic-options", DiagnosticOptionViewSet, basename="diagnostic-option")
router.register("assessment-settings", AssessmentSettingsViewSet, basename="assessment-settings")
urlpatterns = router.urls
