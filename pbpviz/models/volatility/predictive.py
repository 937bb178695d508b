"""New series of returns. The model has no trend, no skew, and no link from a fall to a storm."""

import numpy as np
from numpy.random import Generator

from pbpviz.arrays import Floats
from pbpviz.models.picture import Picture
from pbpviz.models.predictive import Predictive, correlation, kurtosis

LONGEST_LAG = 40
STATISTICS = {
    "Median size of a return": lambda returns: float(np.median(np.abs(returns))),
    "Kurtosis": kurtosis,
    "Share of rises": lambda returns: float(np.mean(returns > 0)),
    "Correlation of a return with the next": lambda r: correlation(r[:-1], r[1:]),
    "Correlation of a size with the next": lambda r: correlation(np.abs(r[:-1]), np.abs(r[1:])),
    "Correlation of a return with the next size": lambda r: correlation(r[:-1], np.abs(r[1:])),
}


def predictive(returns: Floats) -> Predictive:
    lags = np.arange(1, min(LONGEST_LAG, len(returns) // 3) + 1)

    def simulate(thetas: Floats, rng: Generator) -> Floats:
        from scipy.signal import lfilter  # slow to import

        rows = np.zeros((len(thetas), len(returns)))
        for row, (sigma2, mu, phi, nu, h1) in zip(rows, thetas, strict=True):  # Eq. 19
            steps = np.append(h1 - mu, rng.normal(0, np.sqrt(sigma2), len(row) - 1))
            row[:] = np.exp((mu + lfilter([1], [1, -phi], steps)) / 2) * rng.standard_t(
                nu, len(row)
            )
        return rows

    def memory(series: Floats) -> Floats:
        sizes = np.abs(series) - np.abs(series).mean()
        return np.array([sizes[:-lag] @ sizes[lag:] for lag in lags]) / (sizes @ sizes)

    caption = "How long a stormy spell lasts: the autocorrelation of the returns' sizes."
    picture = Picture("path", "Lag in days", "Correlation", caption, lags.tolist(), memory(returns))
    return Predictive(returns, simulate, STATISTICS, picture, memory)
