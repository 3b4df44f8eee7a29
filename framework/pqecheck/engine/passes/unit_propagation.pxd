cimport cython

from pqecheck.engine.clause_store cimport Store
from pqecheck.engine.propagator cimport Propagator

cpdef simplify(Store store, Propagator propagator)
@cython.locals(false=int, literal=int)
cdef int _simplified(Store store, Propagator propagator, int goal) except -1
