"""Asking in the browser what the command line asks for with an option."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from network.importing.options import ALL_SHEETS, ReadOptions
from network.importing.problems import Question

_MOST_RADIOS = 6


class QuestionsForm(forms.Form):
    """No answer is chosen beforehand: a default would be the guess that the question is there to avoid."""

    use_required_attribute = False  # a question may be settled among the columns instead

    def __init__(self, questions: Sequence[Question], data: Any = None, *, required: bool = True) -> None:
        super().__init__(data, label_suffix="")
        self.questions = {f"answer-{one.option}-{one.field}": one for one in questions}
        for name, question in self.questions.items():
            if question.option == "sheet":
                question = replace(question, choices=[*question.choices, (ALL_SHEETS, _("All of them"))])
            if not question.choices:
                self.fields[name] = forms.CharField(label=question.text, max_length=2000)
            elif len(question.choices) <= _MOST_RADIOS:
                self.fields[name] = forms.ChoiceField(
                    label=question.text, choices=question.choices, widget=forms.RadioSelect
                )
            else:
                self.fields[name] = forms.ChoiceField(
                    label=question.text, choices=[("", "—"), *question.choices]
                )
            self.fields[name].required = required

    def answered(self, options: ReadOptions) -> ReadOptions:
        for name, question in self.questions.items():
            if not (answer := self.cleaned_data[name]):
                continue
            if question.field:
                answer = {**getattr(options, question.option), question.field: answer}
            options = replace(options, **{question.option: answer})
            if question.option == "sheet":
                options = replace(options, more_sheets=())
        return options
