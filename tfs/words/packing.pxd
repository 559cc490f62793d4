cimport cython

@cython.locals(values=list, makers=list)
cpdef unpack(text, locations)

@cython.final
cdef class _Packer:
    cdef bint _shares_languages
    cdef list _rows, _alive, _states
    cdef dict _kinds, _locations, _by_row, _by_identity

    cdef _number(self, value)
    cdef _added(self, value)
    cdef _row(self, kind, list parts)
    cdef _new(self, row, key)
