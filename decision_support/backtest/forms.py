from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from decision_support.backtest.years import check_years
from network.pipes.models import Network


class YearsForm(forms.Form):
    train_to = forms.IntegerField(label=_("Cut: learn up to the year"))
    test_to = forms.IntegerField(label=_("Test up to the year"))

    def __init__(self, network: Network, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.network = network

    def clean(self) -> None:
        if not self.errors:
            check_years(self.network, **self.cleaned_data)
