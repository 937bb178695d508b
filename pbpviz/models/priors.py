"""Priors as users write them: `flat`, `uniform(0, 2)`, `beta(2, 5)`, `beta(2, 5, 0.5, 1)`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from numpy.random import Generator
from pydantic import PlainSerializer, PlainValidator

from pbpviz.arrays import Floats
from pbpviz.samplers.priors import BETA, GAMMA, INVERSE_GAMMA, NORMAL, Density
from pbpviz.settings import Group, setting

KNOWN = "known"
_WRITTEN = re.compile(r"([a-z]+)\s*(?:\((.*)\))?")
_FORMS = {
    BETA: "beta(a, b)",
    GAMMA: "gamma(shape, rate)",
    INVERSE_GAMMA: "invgamma(shape, scale)",
    NORMAL: "normal(mean, sd)",
}
_FLAT_MEMBER = {BETA: (1.0, 1.0), GAMMA: (1.0, 0.0), INVERSE_GAMMA: (-1.0, 0.0), NORMAL: (0.0, 0.0)}


@dataclass(frozen=True)
class Prior:
    text: str
    density: Density
    room: tuple[float, float]  # the widest limits that this kind of parameter can have

    def __str__(self) -> str:
        return self.text

    @property
    def is_flat(self) -> bool:
        return (self.density.a, self.density.b) == _FLAT_MEMBER[self.density.family]

    @property
    def is_proper(self) -> bool:
        return not self.is_flat or math.isfinite(self.density.high - self.density.low)

    def with_limits(self, low: float, high: float) -> str:
        """The same shape between other limits, as a user would write it."""
        name, _, numbers = self.text.removesuffix(")").partition("(")
        if self.is_flat:
            return f"uniform({low:.10g},{high:.10g})"
        first, second, *_ = numbers.replace(" ", "").split(",")
        return f"{name.strip()}({first},{second},{low:.10g},{high:.10g})"

    def allows(self, value: float) -> bool:
        return self.density.low <= value <= self.density.high

    def draw_start(self, low: float, high: float, rng: Generator) -> float:
        """A start between `low` and `high`, or as near to them as this prior finds plausible."""
        bulk = _overlap(self.bulk(), (self.density.low, self.density.high))
        first, last = _overlap((low, high), bulk)
        return first + (last - first) * rng.uniform(0.02, 0.98)

    def bulk(self) -> tuple[float, float]:
        """About two sds to each side."""
        family, a, b, low, high = self.density
        if self.is_flat:
            return low, high
        if family == INVERSE_GAMMA:  # it may have no mean or sd, so go by its reciprocal's
            return b / (a + 2 * math.sqrt(a)), b / max(a - 2 * math.sqrt(a), a / 10)
        if family == BETA:
            mean, sd = a / (a + b), math.sqrt(a * b / (a + b + 1)) / (a + b)
        else:
            mean, sd = a / b, math.sqrt(a) / b if family == GAMMA else 1 / math.sqrt(b)
        return mean - 2 * sd, mean + 2 * sd


def _overlap(wanted: tuple[float, float], allowed: tuple[float, float]) -> tuple[float, float]:
    """The part of `wanted` inside `allowed`; failing that, the nearest stretch of `allowed`."""
    width = wanted[1] - wanted[0]
    if wanted[1] <= allowed[0]:
        return allowed[0], min(allowed[1], allowed[0] + width)
    if wanted[0] >= allowed[1]:
        return max(allowed[0], allowed[1] - width), allowed[1]
    return max(wanted[0], allowed[0]), min(wanted[1], allowed[1])


@dataclass(frozen=True)
class Domain:
    """Where a kind of parameter lives, and the family of priors that it takes."""

    family: int
    low: float
    high: float
    may_be_improper: bool = False

    def parse(self, written: object) -> Prior:
        text = str(written).strip().lower()
        name, numbers = self._split(text)
        if (name, len(numbers)) in (("flat", 0), ("uniform", 2)):
            shape, cut = _FLAT_MEMBER[self.family], numbers
        elif name == _FORMS[self.family].partition("(")[0] and len(numbers) in (2, 4):
            shape, cut = self._shape(*numbers[:2]), numbers[2:]
        else:
            raise ValueError(self._advice)
        low, high = cut or (self.low, self.high)
        if not self.low <= low < high <= self.high:
            raise ValueError(f"its limits must rise, and lie within {self.low:g} to {self.high:g}")
        prior = Prior(text, Density(self.family, *shape, low, high), (self.low, self.high))
        if not (prior.is_proper or self.may_be_improper):
            raise ValueError("with no upper limit the posterior is improper, so give it one")
        return prior

    @property
    def _advice(self) -> str:
        return f"write uniform(low, high) or {_FORMS[self.family]}" + (
            ", or flat" if self.may_be_improper else ""
        )

    def _split(self, text: str) -> tuple[str, list[float]]:
        match = _WRITTEN.fullmatch(text)
        if match is None:
            raise ValueError(self._advice)
        try:
            return match[1], [float(part) for part in match[2].split(",")] if match[2] else []
        except ValueError:
            raise ValueError(self._advice) from None

    def _shape(self, first: float, second: float) -> tuple[float, float]:
        if self.family == NORMAL:
            if not (abs(first) < 1e50 and 1e-50 < second < 1e50):
                raise ValueError("a normal needs a finite mean and a positive sd")
            return first / second**2, 1 / second**2
        if not (1e-50 < first < 1e50 and 1e-50 < second < 1e50):
            raise ValueError(f"both numbers of {_FORMS[self.family]} must be positive and finite")
        return first, second


def parse_whole_number_prior(written: object) -> Prior | None:
    """None for a number that is known. Each value owns the half unit on either side of it."""
    text = str(written).strip().lower()
    if text == KNOWN:
        return None
    match = re.fullmatch(r"uniform\s*\(\s*([0-9]{1,7})\s*,\s*([0-9]{1,7})\s*\)", text)
    if match is None or not 1 <= int(match[1]) < int(match[2]):
        raise ValueError(f"write {KNOWN}, or uniform(low, high) with rising whole numbers from 1")
    return Prior(
        text, Density(NORMAL, 0.0, 0.0, int(match[1]) - 0.5, int(match[2]) + 0.5), (0.5, 1e7)
    )


def _reading(domain: Domain) -> PlainValidator:
    return PlainValidator(domain.parse)


_AS_TEXT = PlainSerializer(str)
ProbabilityPrior = Annotated[Prior, _reading(Domain(BETA, 0.0, 1.0)), _AS_TEXT]
PositivePrior = Annotated[Prior, _reading(Domain(GAMMA, 0.0, math.inf)), _AS_TEXT]
VariancePrior = Annotated[Prior, _reading(Domain(INVERSE_GAMMA, 0.0, math.inf, True)), _AS_TEXT]
LocationPrior = Annotated[Prior, _reading(Domain(NORMAL, -math.inf, math.inf, True)), _AS_TEXT]
# At ±1 an autoregression has no mean, and a flat prior on that mean would be improper.
CorrelationPrior = Annotated[Prior, _reading(Domain(NORMAL, -0.9999, 0.9999)), _AS_TEXT]
WholeNumberPrior = Annotated[
    Prior | None,
    PlainValidator(parse_whole_number_prior),
    PlainSerializer(lambda prior: str(prior or KNOWN)),
]


def prior_setting(default: str, symbol: str, family: int) -> Any:
    return setting(
        default, f"Prior on {symbol}", f"uniform(low, high) or {_FORMS[family]}.", Group.MODEL
    )


def prior_table(priors: Sequence[Prior]) -> Floats:
    """The `priors` field of a compiled model: a row for each element of θ."""
    return np.array([prior.density for prior in priors], dtype=np.float64)
