cimport cython

cdef class Table:
    cdef readonly list names
    cdef int[::1] literals, starts, _keys, _hashes, _buckets, _chains, _small
    cdef long long[::1] signatures, marks, bits
    cdef long long stamp, _seed
    cdef readonly int count
    cdef int end, _hash
    cdef bint tautology
    cdef object _lowest, _highest
    cdef dict _codes
    cdef list _sources

    @cython.locals(small=int)
    cpdef int code(self, literal) except -1
    cpdef int entered(self, clause) except -1
    cpdef written(self, int clause)
    @cython.final
    cdef int size(self, int clause) except -1
    cdef int other(self, int clause, int one, int two) except -1
    cdef int mark(self, int clause) except -1
    @cython.locals(count=int)
    @cython.final
    cdef int marked(self, int clause) except -1
    @cython.locals(count=int)
    @cython.final
    cdef int clashes(self, int clause) except -1
    @cython.final
    cdef int begin(self) except -1
    @cython.final
    cdef int push(self, int literal) except -1
    cdef int push_all(self, int clause, int but) except -1
    @cython.final
    cdef int found(self) except -1
    @cython.final
    cdef int finish(self) except -1
    cdef int forget(self, int count) except -1
    cdef int grow_literals(self, size) except -1
    cdef int grow_slots(self, size) except -1
    cdef int grow_clauses(self, size) except -1
    cdef int _new_variable(self, variable) except -1
    @cython.final
    cdef int _add_to_bucket(self, int clause) except -1
