cimport cython

from tfs.logic.store cimport Node, Store

cdef int ALL, ANY, DEFERRED, DEFINED, HAS, IS, IS_NOT, LACKS, SAME, TOP, _FUEL, _FEW

@cython.final
cdef class Survey:
    cdef readonly Store store
    cdef public bint informed
    cdef public list vague

    cpdef list alternatives(self, Node node, object formula)

    @cython.locals(kind=int)
    cpdef verdict(self, Node node, object part, int fuel=*, bint below=*)

    @cython.locals(lower=int)
    cdef _is(self, Node node, int type)
    cdef _is_not(self, Node node, object formula)
    cdef _step(self, Node node, object feature)
    cdef _child(self, Node node, int feature)
    cpdef follow(self, Node node, object path)
    cdef _equation(self, Node node, object formula)
    cdef _candidates(self, Node node, object formula)
