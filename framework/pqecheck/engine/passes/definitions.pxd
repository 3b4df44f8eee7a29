cimport cython

from pqecheck.engine.clause_store cimport Store

@cython.final
cdef class _Definitions:
    cdef Store _store
    cdef dict changed, postponed
    cdef object _forcing
    cdef int[::1] _open
    cdef signed char[::1] _barred

    cdef bar_premises(self)
    cdef notice(self, int goal, int hidden)
    @cython.locals(goal=int, literal=int)
    cdef bint attempt(self, int variable, bint last_resort) except -1
    @cython.locals(rare=int)
    cdef int _forced_literal(self, int variable) except -1
    cdef int _define_as_forced(self, int literal) except -1
    cdef int _define_as_or(self, output, inputs) except -1
    cdef int _assume(self, int literal, list clauses) except -1

cpdef define(Store store, context)
