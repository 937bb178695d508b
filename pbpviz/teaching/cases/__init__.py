"""Each model in small, for the explorers. A model that is not listed here only races."""

from pbpviz.teaching.cases.base import Case
from pbpviz.teaching.cases.diagnostic import DiagnosticCase
from pbpviz.teaching.cases.logistic import LogisticCase
from pbpviz.teaching.cases.mixed import MixedCase
from pbpviz.teaching.cases.volatility import VolatilityCase

_ALL: list[Case] = [VolatilityCase(), DiagnosticCase(), MixedCase(), LogisticCase()]
CASES = {case.model_name: case for case in _ALL}
