from network.topology.models import TopologySettings


def make(network, section, key):
    network.nodes.create(pk=key, code="1", kind="consumer")
    section.valves.create(pk=key, code="1", end="start")
    TopologySettings.objects.create(pk=key, network=network)
