"""A rough fit, for starting chains: log y² is the path h plus noise that is taken as normal."""

import numpy as np
from numpy.random import Generator
from scipy.linalg import cho_solve_banded, cholesky_banded, solve_banded

from pbpviz.arrays import Floats

# The mean and variance of log u² for a standard normal u.
NOISE_MEAN, NOISE_VARIANCE = -1.27, np.pi**2 / 2
PHIS = 1 - np.geomspace(0.9, 0.002, 24)
SIGMA2S = np.geomspace(0.003, 3, 24)
FREQUENCY_BANDS = 200
# A quarter of the log-likelihood spreads the starts twice as widely as the rough posterior.
TEMPERING = 0.25


class RoughFit:
    def __init__(self, returns: Floats) -> None:
        # The offset keeps a return near zero from pulling the path far down.
        self._noisy_path = np.log(returns**2 + 0.001 * np.median(returns**2)) - NOISE_MEAN
        self.level = float(self._noisy_path.mean())
        log_likelihood = self._whittle()
        weights = np.exp(TEMPERING * (log_likelihood - log_likelihood.max()))
        # The cells crowd towards φ = 1 and σ² = 0, where a slow chain can spend all its warm-up.
        weights *= np.sqrt(np.outer(1 - PHIS, SIGMA2S))
        self._weights = weights / weights.sum()

    def _whittle(self) -> Floats:
        """Whittle's log-likelihood, which compares spectra, for each of PHIS by each of SIGMA2S."""
        days = len(self._noisy_path)
        power = np.abs(np.fft.rfft(self._noisy_path)[1:]) ** 2 / days
        edges = np.unique(np.geomspace(1, len(power) + 1, FREQUENCY_BANDS).round().astype(int))
        frequencies = np.pi * (edges[:-1] + edges[1:] - 1) / days
        noise = np.clip(power[len(power) // 2 :].mean(), 1, 2 * NOISE_VARIANCE)
        phi, sigma2 = PHIS[:, None, None], SIGMA2S[None, :, None]
        spectrum = noise + sigma2 / (1 + phi**2 - 2 * phi * np.cos(frequencies))
        band_power = np.add.reduceat(power, edges[:-1] - 1)
        return -np.sum(np.diff(edges) * np.log(spectrum) + band_power / spectrum, axis=-1)

    def draw_dynamics(self, rng: Generator) -> tuple[float, float]:
        """A φ and σ² that the data do not rule out."""
        cell = rng.choice(self._weights.size, p=self._weights.ravel())
        row, column = divmod(cell, len(SIGMA2S))
        return PHIS[row], SIGMA2S[column]

    def draw_path(self, sigma2: float, mu: float, phi: float, rng: Generator) -> Floats:
        """A path that suits both these parameters and the data."""
        days = len(self._noisy_path)
        diagonal = np.full(days, 1 + phi**2)
        diagonal[[0, -1]] = 1.0
        precision = np.array([np.full(days, -phi), diagonal]) / max(sigma2, 1e-9)
        precision[1] += 1 / NOISE_VARIANCE
        root = cholesky_banded(precision)
        mean = cho_solve_banded((root, False), (self._noisy_path - mu) / NOISE_VARIANCE)
        return mu + mean + solve_banded((0, 1), root, rng.standard_normal(days))
