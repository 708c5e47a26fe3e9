"""Names for the array types that cross module borders."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Ints = NDArray[np.int64]
# Places of nodes or arcs. Unsigned, which spares compiled loops the test for a negative index.
Places = NDArray[np.uint32]
Words = NDArray[np.uint64]
