"""What things cost. Every field is one number for all sections, or an array with one for each."""

from dataclasses import dataclass

from reliability.arrays import PerSection


@dataclass(frozen=True)
class Prices:
    replacement: PerSection  # a metre
    pressure_test: PerSection  # a metre, every year
    repair: PerSection  # a damage
    winter_rupture: PerSection  # on top of the repair, when it breaks in the heating season
    winter_pinhole: PerSection
    test_pit: PerSection  # digging where a survey reported an anomaly that is not there
    insert_fixed: PerSection  # a local insert repair
    insert_per_m: PerSection
    job: PerSection = 0.0  # design, permits, shutdown and opening the road: paid however short the pipe
    lost_supply: PerSection = 0.0  # to the consumers, for a damage that breaks in service

    def of_replacing(self, length: PerSection) -> PerSection:
        return self.job + self.replacement * length


@dataclass(frozen=True)
class DiagnosticOption:
    """A way to inspect. The yearly pressure test is always paid; alone, it is ``survey=0, period=1``."""

    survey: PerSection  # a metre, once in each period
    period: float  # τ: the years by which one survey extends the service life
    miss_rupture: PerSection  # the share of damages that it does not find
    miss_pinhole: PerSection
    false_alarm_rupture: PerSection  # false anomalies for each real damage; may exceed 1
    false_alarm_pinhole: PerSection
