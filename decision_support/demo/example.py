"""The worked example of the published method: 17 damages at nine ages, which give b = 11.82 and c = 4.05."""

from datetime import date

from django.utils.translation import gettext as _

from decision_support.demo.town import Town
from network.pipes.models import Damage, DamageKind, Laying, Network, Section

LAID, OBSERVED_TO = 1983, 2007
DAMAGES_BY_AGE = {12: 1, 13: 1, 17: 1, 18: 3, 19: 2, 21: 1, 22: 3, 23: 3, 24: 2}


def add_example_section(town: Town, network: Network, laid: int) -> Section:
    """The ages are the published ones; the pipe's size and the damages' days and kinds are made up."""
    section = Section(
        network=network,
        code="101",
        name=_("Example section of the published method"),
        commissioned=laid,
        length=1000,
        diameter=500,
        laying=Laying.NON_WALKABLE_DUCT,
        material=_("Steel"),
    )
    town.sections.append(section)
    for age, count in DAMAGES_BY_AGE.items():
        for index in range(count):
            kind = DamageKind.RUPTURE if index == 1 else DamageKind.PINHOLE
            town.damages.append(
                Damage(network=network, section=section, date=date(laid + age, 6 + index, 15), kind=kind)
            )
    return section
