cimport cython

from pqecheck.engine.clause_store cimport Store
from pqecheck.engine.passes.subsumption cimport Subsumption

@cython.final
cdef class _Elimination:
    cdef Store _store
    cdef Subsumption _subsumption
    cdef signed char[::1] _reached, _passed, _refused
    cdef list _heap
    cdef object _check_time

    @cython.locals(variable=int, goal=int)
    cpdef tuple part(self, int first)
    cdef int _reach(self, int goal, list variables) except -1
    @cython.locals(variable=int, rank=cython.longlong)
    cpdef list round(self, list variables, int growth, budget)
    cdef int _wake(self, int clause) except -1
    @cython.locals(positive=cython.longlong)
    cdef long long _rank(self, int variable)
    cdef bint _eliminate(self, int variable, int growth) except -1
    @cython.locals(one=int, other=int, count=int)
    cdef int _count(self, list positive, list negative) except -1
    @cython.locals(one=int, other=int)
    cdef _resolve(self, int variable, list positive, list negative, dict resolvents, bint skip_subsumed, long long most)

cdef list _without(list clauses, list gate)
