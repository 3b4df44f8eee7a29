cimport cython

from pqecheck.engine.clause_store cimport Store
from pqecheck.engine.propagator cimport Propagator

@cython.locals(harmless="signed char[::1]", propagator=Propagator, literal=int)
cpdef fix_failed(Store store, context)
