"""Table 1: ways to carry a draw from one distribution over to another of the same family.

Each coupling meets the two conditions of Eq. 6. It is reversible, so a draw from the first
distribution becomes a draw from the second. And it leaves the value alone when the two are equal.

    >>> carry([3, 0, 5], Poisson(2.0), Poisson(2.5), np.random.default_rng(1))
"""

from pbpviz.couplings.bernoulli import Bernoulli
from pbpviz.couplings.beta import Beta
from pbpviz.couplings.binomial import Binomial
from pbpviz.couplings.checked import carry
from pbpviz.couplings.exponential import Exponential
from pbpviz.couplings.gamma import Gamma
from pbpviz.couplings.geometric import Geometric
from pbpviz.couplings.logistic import Logistic
from pbpviz.couplings.lognormal import Lognormal
from pbpviz.couplings.negative_binomial import NegativeBinomial
from pbpviz.couplings.normal import Normal
from pbpviz.couplings.poisson import Poisson
from pbpviz.couplings.uniform import Uniform

__all__ = [
    "Bernoulli",
    "Beta",
    "Binomial",
    "Exponential",
    "Gamma",
    "Geometric",
    "Logistic",
    "Lognormal",
    "NegativeBinomial",
    "Normal",
    "Poisson",
    "Uniform",
    "carry",
]
