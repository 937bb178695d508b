"""The mixed model without its genetic effects: y ~ N(Xβ, σ²_a A + σ²_e I).

Along the eigenvectors of A, the records are independent. So after one eigendecomposition, whose
cost grows as the cube of their number, each θ needs only one pass over them.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pbpviz.arrays import Floats
from pbpviz.couplings.product import ONE, Product, log_of, times
from pbpviz.models.mixed.density import FIRST_BETA, SIGMA2_A, SIGMA2_E, Mixed
from pbpviz.models.mixed.pedigree import relationships_among
from pbpviz.samplers.grid import Grid
from pbpviz.samplers.marginal import log_marginal

MOST_RECORDS = 5000


class RotatedRecords(NamedTuple):
    priors: Floats
    eigenvalues: Floats
    records: Floats
    design: Floats  # a row for each eigenvector


def rotate_records(model: Mixed, report: Callable[[str], None]) -> RotatedRecords:
    recorded = np.flatnonzero(model.recorded)
    relationships = relationships_among(
        model.pedigree, recorded, lambda share: report(f"relationships, {share:.0%}")
    )
    report(f"eigenvectors of {len(recorded):,} records")
    eigenvalues, axes = np.linalg.eigh(relationships)
    records, design = axes.T @ model.records[recorded], axes.T @ model.design[:, recorded].T
    return RotatedRecords(
        model.priors, np.maximum(eigenvalues, 0), records, np.ascontiguousarray(design)
    )


@log_marginal.register(RotatedRecords)
def log_rotated_records(model: RotatedRecords, theta: Floats, grid: Grid) -> float:
    squared_density = ONE  # squared, which spares a root for each record
    for k in range(len(model.records)):
        residual = model.records[k]
        for effect in range(model.design.shape[1]):
            residual -= theta[FIRST_BETA + effect] * model.design[k, effect]
        precision = 1.0 / (theta[SIGMA2_A] * model.eigenvalues[k] + theta[SIGMA2_E])
        squared_density = times(squared_density, Product(precision, -precision * residual**2))
    return 0.5 * (log_of(squared_density) - len(model.records) * np.log(2.0 * np.pi))
