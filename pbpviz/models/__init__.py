"""The models. To add one, write its folder and list it here."""

from typing import Any

from pbpviz.models import diagnostic, logistic, mixed, volatility
from pbpviz.models.base import Model

_ALL: list[Model[Any]] = [volatility.MODEL, diagnostic.MODEL, mixed.MODEL, logistic.MODEL]
MODELS = {model.name: model for model in _ALL}
