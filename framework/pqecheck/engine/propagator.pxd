cimport cython

from pqecheck.engine.clause_store cimport Store

@cython.final
cdef class Propagator:
    cdef Store _store
    cdef signed char[::1] true
    cdef int[::1] trail, _heads, _resume, _watched, _nexts
    cdef int assigned, _many, _next_rare, _next_frequent
    cdef readonly long long work
    cdef readonly bint conflict

    @cython.locals(consistent=bint)
    cpdef bint implies(self, int clause, long long work) except -1
    cdef bint probe(self, int literal) except -1
    @cython.locals(clause=int, false=int)
    cdef bint _look_ahead(self, int first, long long most) except -1
    @cython.locals(slot=int)
    cdef bint _probe_clause(self, int clause) except -1
    @cython.locals(true=int)
    cdef bint _satisfied(self, int clause) except -1
    cdef bint assume(self, int literal) except -1
    cdef int backtrack(self, int assigned) except -1
    cdef int _start(self) except -1
    cdef bint _assign(self, int literal) except -1
    @cython.locals(due=bint, false=int)
    cdef bint _propagate(self) except -1
    @cython.locals(previous=int, replacement=int)
    cdef bint _visit(self, int false) except -1
    cdef int _unfalsified(self, int clause, int but) except -1
    cdef int _watch(self, int watch, int literal) except -1
