from django.utils import timezone


def make(network, section, key):
    scenario = network.scenarios.get(pk=key)
    scenario.street_pins.create(pk=key, street="Mill Lane", year=2008)
    scenario.withdrawals.create(pk=key, approved_at=timezone.now(), reason="The budget was cut")
