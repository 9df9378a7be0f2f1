"""The forecast methods. Each member of ``Method`` has a module of its name here, with a ``Forecast``."""

from importlib import import_module

from decision_support.assessment.methods.base import BaseForecast


def forecast_class(method: str) -> type[BaseForecast]:
    return import_module(f"{__name__}.{method}").Forecast
