"""Table 1: ways to carry a draw from one distribution over to another of the same family.

Each coupling meets the two conditions of Eq. 6. It is reversible, so a draw from the first
distribution becomes a draw from the second. And it leaves the value alone when the two are equal.
"""

from pbpviz.couplings.bernoulli import Bernoulli
from pbpviz.couplings.family import couple, density_ratio, recall
from pbpviz.couplings.normal import Normal
from pbpviz.couplings.poisson import Poisson

__all__ = ["Bernoulli", "Normal", "Poisson", "couple", "density_ratio", "recall"]
