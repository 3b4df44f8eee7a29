cimport cython

from pqecheck.engine.clause_table cimport Table

cdef class Store(Table):
    cdef signed char[::1] present, is_goal, hidden
    cdef int[::1] owners, nexts, _previous, heads, counts, changes
    cdef int changed
    cdef readonly int goals, premises, empty
    cdef readonly bint certifying
    cdef readonly list rewrites
    cdef object variables, _committed

    cpdef list quantified(self)
    cpdef bint has(self, int clause) except -1
    cpdef bint has_goal(self, int clause) except -1
    cdef int occurrences(self, int literal) except -1
    cpdef list holding(self, int literal)
    cpdef list all_goals(self)
    cdef int hidden_in(self, int clause) except -1
    cpdef record(self, str rule, int literal, clauses)
    cpdef add_goal(self, int clause)
    cpdef add_premise(self, int clause)
    cpdef remove(self, int clause)
    cpdef commit(self)
    cpdef undo(self)
    cpdef compact(self, int first)
    cdef int grow_literals(self, size) except -1
    cdef int grow_slots(self, size) except -1
    cdef int grow_clauses(self, size) except -1
    cdef int _load(self, clauses, bint goals) except -1
    cdef int _change(self, int clause, bint present, bint goal) except -1
    cdef int _put(self, int clause, bint present, bint goal) except -1
    @cython.locals(head=int)
    cdef int _link(self, int clause) except -1
    cdef int _unlink(self, int clause) except -1
