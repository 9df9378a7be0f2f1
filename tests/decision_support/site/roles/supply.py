from decision_support.supply.models import SupplySettings


def make(network, section, key):
    SupplySettings.objects.create(pk=key, network=network)
