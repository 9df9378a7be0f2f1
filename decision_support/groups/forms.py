from decision_support.assessment.models import AssessmentSettings
from network.history.forms import RecordForm


class ClassesForm(RecordForm[AssessmentSettings]):
    class Meta:
        model = AssessmentSettings
        fields = ["own_points", "similar_points", "similarity"]
