from pqecheck.engine.clause_store cimport Store

cpdef tuple find_gate(Store store, int output, list positive, list negative)
cdef tuple _conjunction(Store store, int output, list setting, list clearing)
cdef tuple _if_then_else(Store store, int output, list positive)
