from django.db import models

from decision_support.assessment.models import Run


class Digest(models.Model):
    """The dashboard's totals, added up once for each run. Its format is the run's."""

    kept_for_undo = False

    run = models.OneToOneField(Run, models.CASCADE, related_name="digest")
    years = models.JSONField()  # year, damages, km in service
    forecast = models.JSONField()  # year, damages, km
    months = models.JSONField()  # twelve counts of the damages whose month is known
    causes = models.JSONField()  # cause, damages; the most frequent first
    districts = models.JSONField()  # district, damages, km, km_years, due_km
    decades = models.JSONField()  # decade, and km in each class of urgency
    listed = models.PositiveIntegerField(null=True)  # the damages of the pipes now in service
    before_laying = models.PositiveIntegerField(
        null=True
    )  # those dated before their section was commissioned

    risk = models.JSONField(null=True)  # see risk.risk_totals; only for a run that has an index

    def __str__(self) -> str:
        return f"digest of run {self.run_id}"
