"""Reading a section's card as a person would."""

import html
import json
import re

from django.urls import reverse
from django.utils.html import strip_tags

from decision_support.assessment.defaults import settings_of
from decision_support.assessment.recomputing import up_to_date_run

PLAIN_PRICES = {"job": 15_000, "replacement": 900, "repair": 25_000}


def set_plain_prices(network, **changes):
    """A job, a metre and a repair, and nothing else."""
    settings_of(network)
    others = ("pressure_test", "winter_rupture", "winter_pinhole", "test_pit", "insert_fixed", "insert_per_m")
    network.prices.update(**dict.fromkeys(others, 0) | PLAIN_PRICES | changes)


def assess(network, **changes):
    settings = settings_of(network)
    vars(settings).update(changes)
    settings.save()
    return up_to_date_run(network)


def source(client, section, part="section"):
    response = client.get(reverse(f"card:{part}", args=[section.pk]))
    assert response.status_code == 200
    return response.content.decode()


def read(client, section, part="section"):
    without_charts = re.sub(r"<script.*?</script>", "", source(client, section, part), flags=re.S)
    return " ".join(html.unescape(strip_tags(without_charts.replace("><", "> <"))).split())


def charts(client, section, part="evidence"):
    found = re.findall(r'aria-label="([^"]*)"><script[^>]*>(.*?)</script>', source(client, section, part))
    return {title: json.loads(figure) for title, figure in found}


def traces(figure):
    return {trace["name"]: trace for trace in figure["data"]}
