cimport cython

cdef Py_ssize_t _DEEPEST, _MOST
cdef int _DEFER, _NEGATE, _REQUIRE, _DISALLOW, _UNIFY

@cython.final
cdef class PieceSearch:
    cdef const int[::1] table, points, events
    cdef const long long[::1] starts
    cdef int[::1] path, flags, found
    cdef frozenset alphabet
    cdef bytes text, words
    cdef bytearray spelled, output
    cdef long long work
    cdef Py_ssize_t count, written, end, used
    cdef bint has_looped, is_deferred
    cdef readonly bint all_known

    @cython.locals(i=Py_ssize_t, found=cython.int[::1])
    cpdef analyses(self, str word)
    @cython.locals(key=Py_ssize_t, word=Py_ssize_t, end=Py_ssize_t, last=Py_ssize_t,
                   row=Py_ssize_t, lines=bytes)
    cpdef bytes answer(self, str keys, bytes words, bint as_rows, deferred)
    cdef int _find(self, Py_ssize_t position, Py_ssize_t end) except -1
    @cython.locals(hit=Py_ssize_t, _=int)
    cdef int _explore(self, Py_ssize_t state, Py_ssize_t position, Py_ssize_t depth,
                      Py_ssize_t top) except -1
    @cython.locals(earlier=Py_ssize_t)
    cdef inline bint _take(self, int value, int target, Py_ssize_t position, Py_ssize_t depth,
                           Py_ssize_t top) except -1
    @cython.locals(kind=int, feature=int, value=int, held=int, latest=Py_ssize_t)
    cdef Py_ssize_t _obey(self, Py_ssize_t place, Py_ssize_t top) except -2
    @cython.locals(size=Py_ssize_t, here=Py_ssize_t, piece=int, start=Py_ssize_t, end=Py_ssize_t,
                   place=Py_ssize_t, low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t, sign=int,
                   spelled=cython.p_uchar, text=cython.p_const_uchar)
    cdef bint _accept(self, Py_ssize_t depth) except -1
    @cython.locals(spelled=cython.p_uchar, other=Py_ssize_t)
    cdef int _compared(self, Py_ssize_t one, Py_ssize_t end, Py_ssize_t size) except -2
    @cython.locals(arcs=Py_ssize_t, arc=Py_ssize_t, span=Py_ssize_t, half=Py_ssize_t)
    cdef inline int _step(self, Py_ssize_t state, int point) except -2
    @cython.locals(spelled=cython.p_uchar, output=cython.p_uchar, size=Py_ssize_t,
                   place=Py_ssize_t)
    cdef int _print(self, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t word,
                    Py_ssize_t end) except -1
    @cython.locals(spelled=cython.p_uchar, lemma=Py_ssize_t, bare=Py_ssize_t, last=Py_ssize_t)
    cdef int _print_row(self, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t word,
                        Py_ssize_t end) except -1
    @cython.locals(spelled=cython.p_uchar, first=int, last=int)
    cdef int _print_tag(self, Py_ssize_t start, Py_ssize_t stop) except -1
    @cython.locals(spelled=cython.p_uchar)
    cdef Py_ssize_t _run_end(self, Py_ssize_t place, Py_ssize_t stop) except -1
    cdef int _close(self, Py_ssize_t word, Py_ssize_t end, bint as_rows) except -1
    @cython.locals(shift=Py_ssize_t, place=Py_ssize_t, output=cython.p_uchar)
    cdef inline int _write(self, const unsigned char *text, Py_ssize_t start, Py_ssize_t end,
                           int last) except -1
    cdef inline int _reserve(self, Py_ssize_t more) except -1
