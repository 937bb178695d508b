"""The models. To add one to the package, write its folder and list it here."""

from pbpviz.models import bugs, diagnostic, logistic, mixed, volatility
from pbpviz.models.registry import Registry

MODELS = Registry([volatility.MODEL, diagnostic.MODEL, mixed.MODEL, logistic.MODEL], bugs.MODEL)
