cimport cython

cdef int _FEW

@cython.final
cdef class Sorted:
    cdef const unsigned char[::1] text
    cdef int count
    cdef readonly object order
    cdef int[::1] rows
    cdef long long[::1] starts

    @cython.locals(ranks="int[::1]", output="unsigned char[::1]", rank=int, size=Py_ssize_t,
                   index=int, row=int, position=Py_ssize_t)
    cpdef tuple distinct(self)
    @cython.locals(row=int, position=Py_ssize_t)
    cdef void _index(self) noexcept
    cdef inline int _digit(self, int row, Py_ssize_t depth) noexcept
    cdef inline bint _precedes(self, int one, int other, Py_ssize_t depth) noexcept
    @cython.locals(spare="int[::1]", places="int[::1]", agenda=list, start=int, end=int,
                   depth=Py_ssize_t, digit=int, index=int, place=int, size=int)
    cdef int _sort(self) except -1
    @cython.locals(index=int, row=int, place=int)
    cdef void _insert(self, int start, int end, Py_ssize_t depth) noexcept
