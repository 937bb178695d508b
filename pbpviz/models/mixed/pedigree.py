"""What a pedigree says about genetic effects (Eq. O5). Only `marginal` needs a dense matrix.

An animal's effect is half the sum of its known parents' effects, plus a Mendelian sampling term of
its own. Animals are numbered from 0, parents first.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from pbpviz.arrays import Floats, Indices, Integers, Records
from pbpviz.models.mixed.inbreeding import UNKNOWN, inbreeding_and_variances

MOST_CELLS_AT_ONCE = 2**21


class Pedigree(NamedTuple):
    sire: Integers
    dam: Integers
    mendelian_sd: Floats  # √s_e: the sd of the animal's own term, in units of σ_a
    inbreeding: Floats
    # Animal e's offspring are those of matings[first_mating[e]:first_mating[e + 1]].
    first_mating: Integers
    matings: Records


class SparseRows(NamedTuple):
    """A matrix's diagonal, and its other entries row by row, longest row first."""

    diagonal: Floats
    first: Indices
    columns: Indices
    values: Floats
    rows: Indices  # which row stands in each place


def build_pedigree(sire: Integers, dam: Integers) -> Pedigree:
    inbreeding, variances = inbreeding_and_variances(sire, dam)
    by_parent = _inheritance(sire, dam).T.tocsr()
    first, child = by_parent.indptr.astype(np.int64), by_parent.indices
    mate = sire[child] + dam[child] - np.repeat(np.arange(len(sire)), np.diff(first))
    # Side by side in the order that IDs read them, not scattered over the pedigree's arrays.
    fields = {
        "child": child.astype(np.uint32),
        "mate": mate.astype(np.int32),
        "mate_sire": sire[mate].astype(np.int32),
        "mate_dam": dam[mate].astype(np.int32),
        "child_variance": variances[child],
        "mate_variance": variances[mate],
        "mate_sire_variance": 1.0 + inbreeding[sire[mate]],
        "mate_dam_variance": 1.0 + inbreeding[dam[mate]],
    }
    matings = np.rec.fromarrays(fields.values(), [(k, v.dtype) for k, v in fields.items()])
    return Pedigree(sire, dam, np.sqrt(variances), inbreeding, first, matings)


def inverse_matrix(pedigree: Pedigree) -> sparse.csr_array:
    """A⁻¹ = (I − M)ᵀ diag(1/s) (I − M)."""
    own_term = sparse.eye_array(len(pedigree.sire)) - _inheritance(pedigree.sire, pedigree.dam)
    return sparse.csr_array(own_term.T @ sparse.diags_array(pedigree.mendelian_sd**-2) @ own_term)


def inverse_relationship(pedigree: Pedigree) -> SparseRows:
    inverse = inverse_matrix(pedigree)
    rest = sparse.csr_array(inverse - sparse.diags_array(inverse.diagonal()))
    rest.eliminate_zeros()
    rows = np.argsort(-np.diff(rest.indptr), kind="stable")
    rest = rest[rows]
    first, columns = rest.indptr.astype(np.uint32), rest.indices.astype(np.uint32)
    return SparseRows(inverse.diagonal(), first, columns, rest.data, rows.astype(np.uint32))


def relationships_among(
    pedigree: Pedigree, animals: Integers, report: Callable[[float], None]
) -> Floats:
    """These animals' block of A, a few columns at a time. `report` hears the share that is done."""
    from scipy.sparse.linalg import spsolve_triangular  # slow to import, and seldom needed

    size = len(pedigree.sire)
    own_term = sparse.csr_array(sparse.eye_array(size) - _inheritance(pedigree.sire, pedigree.dam))
    block, width = np.zeros((len(animals), len(animals))), max(1, MOST_CELLS_AT_ONCE // size)
    for first in range(0, len(animals), width):
        report(first / len(animals))
        chosen = animals[first : first + width]
        columns = np.zeros((size, len(chosen)))
        columns[chosen, np.arange(len(chosen))] = 1.0
        shares = spsolve_triangular(own_term.T, columns, lower=False)
        related = spsolve_triangular(own_term, pedigree.mendelian_sd[:, None] ** 2 * shares)
        block[:, first : first + width] = related[animals]
    return block


def passed_down(pedigree: Pedigree, own_terms: Floats) -> Floats:
    """The effects that follow from each column of Mendelian terms."""
    from scipy.sparse.linalg import spsolve_triangular

    own_term = sparse.eye_array(len(own_terms)) - _inheritance(pedigree.sire, pedigree.dam)
    return spsolve_triangular(sparse.csr_array(own_term), own_terms)


def _inheritance(sire: Integers, dam: Integers) -> sparse.csr_array:
    """M of Eq. O5: a half for each known parent."""
    children, parents = np.tile(np.arange(len(sire)), 2), np.concatenate([sire, dam])
    known = parents != UNKNOWN
    halves = np.full(known.sum(), 0.5)
    # SciPy 1.15 solves only with 32-bit indices.
    cells = children[known].astype(np.int32), parents[known].astype(np.int32)
    return sparse.csr_array((halves, cells), (len(sire), len(sire)))
