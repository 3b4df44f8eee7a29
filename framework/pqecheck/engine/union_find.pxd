cimport cython

@cython.locals(leaders="int[::1]", index=int)
cpdef list components(clauses)
cdef int _leader(int[::1] leaders, int index) except -1
