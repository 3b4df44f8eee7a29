cimport cython

from pqecheck.engine.clause_table cimport Table

cdef unsigned long long _ALL

@cython.final
cdef class Circuit:
    cdef readonly list inputs, outputs
    cdef Table _table
    cdef object _random
    cdef list _classes
    cdef int[::1] _definitions, _program
    cdef unsigned long long[::1] _values, _signatures

    cpdef list operands(self, int output)
    cpdef bint alike(self, int one, int other) except -1
    @cython.locals(literal=int)
    cpdef int twin(self, int output) except -1
    @cython.locals(start="unsigned long long[::1]", flips="unsigned long long[::1]", noise=object)
    cpdef simulate(self, true, int rarity, int words)
    @cython.locals(output=int)
    cdef int _find_gates(self) except -1
    cdef bint _defines(self, int clause, int output) except -1
    @cython.locals(states="signed char[::1]", variable=int, output=int, literal=int)
    cdef int _sort(self) except -1
    @cython.locals(first=int, literal=int, members=list)
    cdef int _classify(self) except -1
    cdef int _evaluate(self) except -1
    @cython.locals(code=int)
    cdef int _set(self, int literal, unsigned long long value) except -1
