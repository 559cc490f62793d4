cimport cython

cdef Py_ssize_t _LANES

@cython.locals(size=Py_ssize_t, state=Py_ssize_t, arcs=Py_ssize_t, hits=Py_ssize_t,
               index=Py_ssize_t, previous=int, value=int, target=int, starts=bytearray)
cpdef bint is_sound(const int[::1] table, Py_ssize_t lemmas, Py_ssize_t cells)

cpdef bint is_within(const int[::1] rows, Py_ssize_t width, Py_ssize_t column, long long low,
                     long long high)

@cython.final
cdef class Strings:
    cdef readonly bytes text
    cdef readonly Py_ssize_t count
    cdef long long[::1] starts

    @cython.locals(found=Py_ssize_t, position=Py_ssize_t)
    cdef void _index(self)
    cpdef str get(self, Py_ssize_t index)

# Methods that return nothing are declared int, which spares each call a check for an exception.
@cython.final
cdef class Search:
    cdef const int[::1] table, points
    cdef int[::1] lanes
    cdef frozenset alphabet
    cdef bytes words
    cdef long long[::1] found
    cdef Py_ssize_t count, written
    cdef bytearray output
    cdef readonly bint all_known

    @cython.locals(key=Py_ssize_t, word=Py_ssize_t, end=Py_ssize_t, used=Py_ssize_t,
                   lane=Py_ssize_t, state=int)
    cpdef bytes answer(self, str keys, bytes words, Strings lemmas, Strings cells, bint as_rows)
    cdef int _load(self, str text) except -1
    @cython.locals(moved=bint, lane=Py_ssize_t, state=int, position=int)
    cdef int _descend(self, Py_ssize_t used) except -1
    @cython.locals(hit=Py_ssize_t, _=int)
    cdef int _find(self, Py_ssize_t state, Py_ssize_t position, Py_ssize_t end) except -1
    @cython.locals(hit=Py_ssize_t, _=int)
    cdef int _finish(self, long long lemma, Py_ssize_t state, Py_ssize_t position,
                     Py_ssize_t end) except -1
    @cython.locals(arcs=Py_ssize_t, arc=Py_ssize_t, span=Py_ssize_t, half=Py_ssize_t)
    cdef inline int _step(self, Py_ssize_t state, int point) except -2
    @cython.locals(place=Py_ssize_t, index=Py_ssize_t)
    cdef int _record(self, long long analysis) except -1
    @cython.locals(index=Py_ssize_t, lemma=Py_ssize_t, cell=Py_ssize_t)
    cdef int _print(self, Py_ssize_t word, Py_ssize_t end, Strings lemmas, Strings cells,
                    bint as_rows) except -1
    @cython.locals(shift=Py_ssize_t, position=Py_ssize_t, output=cython.p_uchar)
    cdef inline int _write(self, const unsigned char *text, Py_ssize_t start, Py_ssize_t end,
                           int last) except -1
    cdef int _grow(self, Py_ssize_t more) except -1
