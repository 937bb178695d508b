"""A model's data in a form that can be drawn."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from pbpviz.arrays import Floats, Integers


class Picture(NamedTuple):
    """The data, as the backdrop on which latent variables are drawn."""

    shape: Literal["path", "points", "bars"]
    x_title: str
    y_title: str
    caption: str
    x: Sequence[float] | Sequence[str]
    y: Floats  # NaN where there is no observation


def evenly_spaced(count: int, most: int) -> Integers:
    """The positions of at most `most` items out of `count`, to keep a picture light."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
