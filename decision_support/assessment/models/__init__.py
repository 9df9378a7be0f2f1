from decision_support.assessment.models.inspection_option import InspectionOption
from decision_support.assessment.models.pending_change import PendingChange, UnfinishedRuns
from decision_support.assessment.models.price import Price
from decision_support.assessment.models.result import Basis, Result, Step
from decision_support.assessment.models.run import Run, StoredFit
from decision_support.assessment.models.run_index import RunIndex, StoredArray
from decision_support.assessment.models.settings import AssessmentSettings, Method
from decision_support.assessment.models.treatment_price import TreatmentPrice

__all__ = [
    "AssessmentSettings",
    "Basis",
    "InspectionOption",
    "Method",
    "PendingChange",
    "Price",
    "Result",
    "Run",
    "RunIndex",
    "Step",
    "StoredArray",
    "StoredFit",
    "TreatmentPrice",
    "UnfinishedRuns",
]
