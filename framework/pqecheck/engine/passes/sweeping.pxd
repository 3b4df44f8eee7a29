cimport cython

from pqecheck.engine.clause_store cimport Store

@cython.locals(literal=int, first=int)
cpdef sweep(Store store, context)
@cython.locals(clause=int)
cdef int _substitute(Store store, int literal, int first) except -1
