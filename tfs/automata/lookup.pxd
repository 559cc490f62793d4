cimport cython

ctypedef long long wide

cdef Py_ssize_t _LANES, _DEEPEST, _CITED
cdef wide _OWN
cdef int _PUSH, _EXPECT, _POP, _TAG, _KEEP, _DROP, _FORMED, _LEMMA, _ORDER, _DEFER, _OPEN, _CITE

@cython.final
cdef class Strings:
    cdef readonly bytes text
    cdef readonly Py_ssize_t count
    cdef readonly long long[::1] starts

    @cython.locals(found=Py_ssize_t, position=Py_ssize_t)
    cdef void _index(self)
    cpdef str get(self, Py_ssize_t index)

# Methods that return nothing are declared int, which spares each call a check for an exception.
@cython.final
cdef class Search:
    cdef const int[::1] table, points, events
    cdef int[::1] lanes, path, frames
    cdef set met
    cdef Strings lemmas
    cdef object citations
    cdef dict endings
    cdef list cited
    cdef str text
    cdef bint has_events, has_looped, is_deferred
    cdef wide work
    cdef frozenset alphabet
    cdef bytes words
    cdef long long[::1] found, tags
    cdef Py_ssize_t count, written, most, longest, start, end, formed, used
    cdef bytearray output
    cdef readonly bint all_known

    @cython.locals(row=Py_ssize_t)
    cpdef analyses(self, str word)
    @cython.locals(key=Py_ssize_t, word=Py_ssize_t, end=Py_ssize_t, used=Py_ssize_t,
                   lane=Py_ssize_t, state=int)
    cpdef bytes answer(self, str keys, bytes words, Strings cells, bint as_rows, deferred)
    cdef int _load(self, str text) except -1
    @cython.locals(moved=bint, lane=Py_ssize_t, state=int, position=int)
    cdef int _descend(self, Py_ssize_t used) except -1
    @cython.locals(hit=Py_ssize_t, _=int)
    cdef int _find(self, Py_ssize_t state, Py_ssize_t position, Py_ssize_t end) except -1
    @cython.locals(hit=Py_ssize_t, _=int)
    cdef int _finish(self, long long lemma, Py_ssize_t state, Py_ssize_t position,
                     Py_ssize_t end) except -1
    cdef int _search(self, Py_ssize_t state, Py_ssize_t position, Py_ssize_t end) except -1
    @cython.locals(hit=Py_ssize_t, _=int)
    cdef int _explore(self, Py_ssize_t state, Py_ssize_t position, Py_ssize_t depth,
                      Py_ssize_t top) except -1
    @cython.locals(here=Py_ssize_t, earlier=Py_ssize_t)
    cdef bint _take(self, int value, int target, Py_ssize_t position, Py_ssize_t depth,
                   Py_ssize_t top) except -1
    @cython.locals(size=Py_ssize_t, frame=Py_ssize_t, level=wide, formations=wide, order=wide,
                   here=Py_ssize_t, place=Py_ssize_t, kind=int, argument=int, index=Py_ssize_t,
                   cut=Py_ssize_t, is_open=bint, is_cited=bint)
    cdef int _accept(self, Py_ssize_t depth) except -1
    @cython.locals(here=Py_ssize_t, word=str, rest=list, hits=list, key=tuple)
    cdef int _cite(self, Py_ssize_t cut, Py_ssize_t depth, bint is_cited) except -2
    cdef str _lemma(self, wide key)
    @cython.locals(first=str, second=str)
    cdef int _lemma_order(self, wide one, wide other) except? -1
    @cython.locals(index=Py_ssize_t, place=Py_ssize_t, tag=wide)
    cdef Py_ssize_t _sort_tags(self, Py_ssize_t size) except -1
    @cython.locals(place=Py_ssize_t, last=Py_ssize_t, row=Py_ssize_t, sign=int, by_lemma=int)
    cdef bint _add_row(self, wide key, wide order, Py_ssize_t end) except -1
    @cython.locals(one=Py_ssize_t, other=Py_ssize_t)
    cdef int _compared(self, Py_ssize_t row, Py_ssize_t end) except -2
    @cython.locals(arcs=Py_ssize_t, arc=Py_ssize_t, span=Py_ssize_t, half=Py_ssize_t)
    cdef inline int _step(self, Py_ssize_t state, int point) except -2
    @cython.locals(place=Py_ssize_t, index=Py_ssize_t)
    cdef int _record(self, long long analysis) except -1
    @cython.locals(index=Py_ssize_t, lemma=Py_ssize_t, cell=Py_ssize_t, lemmas=Strings, cited=bytes)
    cdef int _print(self, Py_ssize_t word, Py_ssize_t end, Strings cells, bint as_rows) except -1
    @cython.locals(place=Py_ssize_t, tag=Py_ssize_t)
    cdef int _print_tags(self, Py_ssize_t row, Strings tags, bint as_rows) except -1
    cdef int _insert(self, bytes lines) except -1
    cdef int _close(self, Py_ssize_t word, Py_ssize_t end, bint as_rows) except -1
    @cython.locals(shift=Py_ssize_t, position=Py_ssize_t, output=cython.p_uchar)
    cdef inline int _write(self, const unsigned char *text, Py_ssize_t start, Py_ssize_t end,
                           int last) except -1
    cdef int _grow(self, Py_ssize_t more) except -1
