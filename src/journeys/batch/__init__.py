"""Many sources at once.

matrices, parts, pairs, reach   the calls, which know only the interface and the engine
options     the keywords of those calls
interface   a `Solver` and its `Workspace`, which `evolving` and `varying` implement
sides       chooses between those two
run         runs jobs on threads or on Dask
"""

from journeys.batch.matrices import Matrix, matrix, matrix_blocks
from journeys.batch.pairs import routes
from journeys.batch.parts import write_matrix

__all__ = ["Matrix", "matrix", "matrix_blocks", "routes", "write_matrix"]
