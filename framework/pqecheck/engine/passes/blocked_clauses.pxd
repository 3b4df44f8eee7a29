from pqecheck.engine.clause_store cimport Store

cpdef remove_blocked(Store store, pivots, context)
cdef list _blocked(Store store, int pivot, long long most)
