"""The model editor, and the upload of references."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from decision_support.equipment.definitions import FORMAT, Definition, model_from
from decision_support.equipment.references import StoredReferences, read_references
from decision_support.equipment.wording import INPUT_TERMS, OUTPUT_TERMS, VARIABLES
from network.importing.options import ReadOptions
from network.importing.problems import Ambiguous, FileRefused
from network.importing.questions import QuestionsForm

_PARAMETERS = {
    "trapezoid": [_("rises from"), _("full from"), _("full to"), _("ends at")],
    "gaussian": [_("centre"), _("width σ")],
}
_LARGEST_FILE = 10 * 2**20


class EditorForm(forms.Form):
    """Every number of a definition. The terms keep the shapes that they have in ``base``."""

    note = forms.CharField(label=_("What was changed, and why"), max_length=300, required=False)

    def __init__(self, base: Definition, data: Any = None) -> None:
        super().__init__(data)
        self.base = base
        self.variables = [self._term_table(name) for name in VARIABLES]
        self.rules = [
            (switching, [self._rule(row, column) for column in range(len(INPUT_TERMS))])
            for row, switching in enumerate(INPUT_TERMS)
        ]

    def _term_table(self, name: str) -> dict[str, Any]:
        headings = _PARAMETERS[self.base[name]["shape"]]
        terms = OUTPUT_TERMS if name == "output" else INPUT_TERMS
        rows = []
        for row, (term, numbers) in enumerate(zip(terms, self.base[name]["terms"], strict=True)):
            cells = [
                self._share(f"{name}-{row}-{column}", f"{VARIABLES[name]}, {term}: {heading}", value)
                for column, (heading, value) in enumerate(zip(headings, numbers, strict=True))
            ]
            rows.append((term, cells))
        return {"title": VARIABLES[name], "headings": headings, "rows": rows}

    def _rule(self, row: int, column: int) -> tuple[forms.BoundField, forms.BoundField]:
        rule = {"mechanical": INPUT_TERMS[column], "switching": INPUT_TERMS[row]}
        label = gettext("Conclusion for %(mechanical)s mechanical and %(switching)s switching wear") % rule
        self.fields[f"conclusion-{row}-{column}"] = forms.TypedChoiceField(
            label=label,
            coerce=int,
            choices=[(number, f"D{number}") for number in range(1, len(OUTPUT_TERMS) + 1)],
            initial=self.base["conclusions"][row][column],
            widget=forms.Select({"aria-label": label}),
        )
        label = gettext("Weight for %(mechanical)s mechanical and %(switching)s switching wear") % rule
        weight = self._share(f"weight-{row}-{column}", label, self.base["weights"][row][column])
        return self[f"conclusion-{row}-{column}"], weight

    def _share(self, name: str, label: str, value: float) -> forms.BoundField:
        widget = forms.NumberInput({"aria-label": label, "step": "0.01"})
        initial = f"{round(value, 3):g}"
        self.fields[name] = forms.FloatField(
            label=label, min_value=0, max_value=1, initial=initial, widget=widget
        )
        return self[name]

    def clean(self) -> None:
        if self.errors:
            return
        definition = {
            "format": FORMAT,
            "conclusions": self._table("conclusion", self.base["conclusions"]),
            "weights": self._table("weight", self.base["weights"]),
        }
        for name in VARIABLES:
            definition[name] = {**self.base[name], "terms": self._table(name, self.base[name]["terms"])}
        try:
            self.model = model_from(definition)
        except forms.ValidationError as error:
            raise forms.ValidationError(error.messages) from error

    def _table(self, prefix: str, like: list[list[float]]) -> list[list[float]]:
        return [
            [self.cleaned_data[f"{prefix}-{i}-{j}"] for j in range(len(row))] for i, row in enumerate(like)
        ]

    @property
    def problems(self) -> list[str]:
        """The cells are too small to hold their errors, so each is told with its cell's name."""
        of_cells = [f"{field.label}. {error}" for field in self for error in field.errors]
        return [*of_cells, *map(str, self.non_field_errors())]


class ReferencesForm(forms.Form):
    file = forms.FileField(
        label=_("File of reference probabilities"),
        help_text=_(
            "CSV or Excel, with columns for mechanical wear, switching wear and failure probability."
        ),
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        #: What the file left open. Questions that are answered stay, so that their answers are sent again.
        self.asked: list[QuestionsForm] = []
        self.warnings: list[str] = []

    def clean_file(self) -> Any:
        upload = self.cleaned_data["file"]
        if upload.size > _LARGEST_FILE:
            raise forms.ValidationError(gettext("The file is larger than 10 MB."))
        return upload

    @property
    def problems(self) -> list[str]:
        return [str(error) for errors in self.errors.values() for error in errors]

    def references(self) -> StoredReferences | None:
        """None while the form has errors or open questions."""
        if not self.is_valid():
            return None
        upload, options = self.cleaned_data["file"], ReadOptions()
        content = upload.read()
        while True:
            try:
                references, self.warnings = read_references(content, upload.name, options)
            except Ambiguous as unclear:
                questions = QuestionsForm(unclear.questions, self.data)
                if questions.is_valid() and questions.answered(options) != options:
                    self.asked.append(questions)
                    options = questions.answered(options)
                    continue
                self.asked.append(QuestionsForm(unclear.questions))
                return None
            except FileRefused as refusal:
                self.add_error(None, forms.ValidationError(str(refusal).splitlines()))
                return None
            return references
