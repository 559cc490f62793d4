cimport cython

cdef int _TAG, _LEMMA

@cython.locals(size=Py_ssize_t, state=Py_ssize_t, arcs=Py_ssize_t, hits=Py_ssize_t,
               index=Py_ssize_t, previous=int, value=int, target=int, starts=bytearray)
cpdef bint is_sound(const int[::1] table, Py_ssize_t lemmas, Py_ssize_t cells, Py_ssize_t events)

@cython.locals(place=Py_ssize_t, kind=int, argument=int)
cpdef bint are_sound(const int[::1] events, Py_ssize_t lemmas, Py_ssize_t tags)

cpdef bint is_within(const int[::1] rows, Py_ssize_t width, Py_ssize_t column, long long low,
                     long long high)
