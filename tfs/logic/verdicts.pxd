cimport cython

from tfs.logic.store cimport Node
from tfs.logic.survey cimport Survey

@cython.final
cdef class Verdicts:
    cdef object _formulas, _area
    cdef dict _known

    @cython.locals(survey=Survey)
    cpdef tuple of(self, Node node, object store)

@cython.locals(arcs=dict, below=list)
cdef _seen(Node node, object area)
