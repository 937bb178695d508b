"""All the arithmetic that a model can ask for. It folds constants, and it runs on the tape.

A log-density is an operation like any other. An impossible value gives −inf or NaN.
"""

import numpy as np

from pbpviz.bugs import special
from pbpviz.bugs.tails import FAMILIES, Member, quantile, tail
from pbpviz.compiled import inlined, shared
from pbpviz.couplings.family import is_count

COPY, ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, MIN, MAX = range(8)
EQUAL, LESS, AT_MOST, IF_ELSE, FLOOR, ABS = range(8, 14)
EXP, LOG, SQRT, ILOGIT, LOG_ILOGIT, LOG_FACTORIAL = range(14, 20)
NORMAL_TERM, POISSON_TERM, BINOMIAL_TERM, LOG_CHOOSE, BERNOULLI_CHANCE, WITHIN = range(20, 26)
SELECT = 26  # It picks one of many operands, so the interpreter does it.
LOG_GAMMA, PHI, PROBIT, EXPM1, LOG1P = range(27, 32)
SIN, COS, TAN, ARCSIN, ARCCOS, ARCTAN, SINH, COSH, TANH, ARCSINH, ARCCOSH, ARCTANH = range(32, 44)
# A family's number is added to each of these.
BELOW, ABOVE, QUANTILE = range(44, 44 + 3 * FAMILIES, FAMILIES)


@inlined
def operate(code: int, a: float, b: float, c: float, d: float) -> float:
    if code == COPY:
        return a
    if code == ADD:
        return a + b
    if code == SUBTRACT:
        return a - b
    if code == MULTIPLY:
        return a * b if a != 0.0 and b != 0.0 else 0.0  # as in JAGS, so that 0 × log 0 is 0
    if code == DIVIDE:
        return a / b
    if code == EQUAL:
        return 1.0 * (a == b)
    if code == LESS:
        return 1.0 * (a < b)
    if code == AT_MOST:
        return 1.0 * (a <= b)
    if code == IF_ELSE:
        return b if a != 0.0 else c
    if code == EXP:
        return np.exp(a)
    if code == LOG:
        return np.log(a)
    if code == SQRT:
        return np.sqrt(a)
    if code == ILOGIT:
        return 1.0 / (1.0 + np.exp(-a))
    if code == LOG_ILOGIT:
        return min(a, 0.0) - np.log(1.0 + np.exp(-abs(a)))
    if code == LOG_FACTORIAL:
        return special.log_factorial(a)
    if code == NORMAL_TERM:  # of the value, the mean, the precision and its logarithm
        return 0.5 * (d - c * (a - b) ** 2)
    if code == POISSON_TERM:  # of the count, the rate and its logarithm
        return (a * c if a != 0.0 else 0.0) - b if b >= 0.0 else np.nan
    if code == BINOMIAL_TERM:  # of the successes, the trials, log p and log(1 − p)
        if not (c <= 0.0 and d <= 0.0):
            return np.nan
        return (a * c if a != 0.0 else 0.0) + ((b - a) * d if a != b else 0.0)
    if code == LOG_CHOOSE:  # of the successes and the trials
        if not (0.0 <= a <= b and is_count(b)):
            return -np.inf
        return special.log_factorial(b) - special.log_factorial(a) - special.log_factorial(b - a)
    if code == BERNOULLI_CHANCE:
        return a * b + (1.0 - a) * (1.0 - b) if 0.0 <= b <= 1.0 else 0.0
    if code == WITHIN:
        return 0.0 if b <= a <= c else -np.inf
    return _operate_rarely(code, a, b, c, d)


@shared
def _operate_rarely(code: int, a: float, b: float, c: float, d: float) -> float:
    if code >= QUANTILE:
        return quantile(Member(code - QUANTILE, b, c, d), a, False)
    if code >= BELOW:
        return tail(Member((code - BELOW) % FAMILIES, b, c, d), a, code >= ABOVE)
    if code == POWER:
        return a**b
    if code == MIN:
        return np.minimum(a, b)
    if code == MAX:
        return np.maximum(a, b)
    if code == FLOOR:
        return np.floor(a)
    if code == ABS:
        return abs(a)
    if code == LOG_GAMMA:
        return special.log_gamma(a) if a > 0.0 else np.nan
    if code == PHI:
        return special.normal_below(a)
    if code == PROBIT:
        return special.normal_quantile(a)
    if code == EXPM1:
        return np.expm1(a)
    if code == LOG1P:
        return np.log1p(a)
    return _trigonometry(code, a)


@shared
def _trigonometry(code: int, a: float) -> float:
    if code <= TAN:
        return np.sin(a) if code == SIN else np.cos(a) if code == COS else np.tan(a)
    if code <= ARCTAN:
        return np.arcsin(a) if code == ARCSIN else np.arccos(a) if code == ARCCOS else np.arctan(a)
    if code <= TANH:
        return np.sinh(a) if code == SINH else np.cosh(a) if code == COSH else np.tanh(a)
    return np.arcsinh(a) if code == ARCSINH else np.arccosh(a) if code == ARCCOSH else np.arctanh(a)
