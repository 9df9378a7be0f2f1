def make(network, section, key):
    network.treatment_prices.create(pk=key, kind="lining", per_metre=1)
