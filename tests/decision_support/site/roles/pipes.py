from datetime import date

from network.pipes.models import Treatment


def make(network, section, key):
    Treatment.objects.get_or_create(pk=key, section=section, date=date(2005, 3, 1), kind="lining")
