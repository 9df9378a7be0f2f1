from network.crews.models import DamageReport


def make(network, section, key):
    author = section.damages.get(pk=key).created_by
    DamageReport.objects.create(pk=key, network=network, place="by the school", created_by=author)
