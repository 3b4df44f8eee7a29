cimport cython

from pqecheck.engine.clause_store cimport Store
from pqecheck.engine.propagator cimport Propagator

@cython.locals(tried="signed char[::1]", most=cython.longlong)
cpdef fix_failed(Store store, context)
cdef int _simplify(Store store, Propagator propagator) except -1
@cython.locals(true=int, false=int)
cdef int _simplified(Store store, Propagator propagator, int goal) except -1
