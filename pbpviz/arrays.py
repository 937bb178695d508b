"""Short names for the array types."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Records = np.recarray  # rows whose fields are read by name
# Unsigned, so that a kernel need not test each for counting from the end.
Indices = NDArray[np.uint32]
