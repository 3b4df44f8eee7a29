cimport cython

from pqecheck.engine.clause_store cimport Store

@cython.final
cdef class Subsumption:
    cdef Store _store
    cdef long long work
    cdef dict _used

    @cython.locals(signature=cython.longlong)
    cdef bint covers_begun(self) except -1
    cdef int forget(self) except -1
    @cython.locals(outside=cython.longlong)
    cdef int _within(self, int first, int end, long long signature) except -1
    cdef int apply(self, list present, list goals) except -1
    cdef bint _add(self, int goal) except -1
    cdef int _subsumer(self, int clause) except -1
    cdef list _use(self, int clause)
    @cython.locals(at_most_one=bint)
    cdef list _near(self, int clause)
    cdef int _clashing(self, int goal, int clause) except -1
