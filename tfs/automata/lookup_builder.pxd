cimport cython

ctypedef long long wide

cdef int _HIT

@cython.final
cdef class TableBuilder:
    cdef object expand
    cdef list silent
    cdef int[::1] symbol, child, sibling, buckets, records, agenda, labels, table, moves
    cdef wide[::1] items, targets, slots
    cdef Py_ssize_t waiting, gathered, size, asked, kept, keys
    cdef readonly Py_ssize_t nodes, states
    cdef readonly wide work

    @cython.locals(root=wide, node=wide, latest=wide, index=Py_ssize_t, position=Py_ssize_t,
                   place=Py_ssize_t, starts="long long[::1]", point=int)
    cpdef add(self, bytes keys, int[::1] endings, int[::1] lemmas, int[::1] order)
    @cython.locals(state=Py_ssize_t)
    cpdef bint advance(self, wide work)
    @cython.locals(place=Py_ssize_t, pairs=Py_ssize_t, _=Py_ssize_t)
    cpdef finish(self)
    @cython.locals(node=wide)
    cdef Py_ssize_t _sprout(self, wide parent, int symbol) except -1
    @cython.locals(seen=set, index=Py_ssize_t)
    cdef int _explore(self, Py_ssize_t state) except -1
    @cython.locals(node=wide, source=wide)
    cdef int _leave(self, wide item) except -1
    @cython.locals(key=wide, slot=Py_ssize_t, place=Py_ssize_t, index=Py_ssize_t, output=int,
                   target=int, lemma=wide, root=wide)
    cdef int _follow(self, wide source, int symbol, wide node) except -1
    @cython.locals(mask=wide, slot=wide)
    cdef inline Py_ssize_t _slot(self, wide key) noexcept
    @cython.locals(moves=tuple, place=Py_ssize_t, index=Py_ssize_t, old=wide[::1])
    cdef Py_ssize_t _ask(self, wide key, Py_ssize_t slot) except -1
    cdef int _gather(self, int label, wide target) except -1
    @cython.locals(gap=Py_ssize_t, index=Py_ssize_t, place=Py_ssize_t, label=int, target=wide)
    cdef int _sort(self) except -1
    @cython.locals(record=Py_ssize_t, start=Py_ssize_t, end=Py_ssize_t, label=int, target=int)
    cdef int _emit(self, Py_ssize_t state) except -1
    @cython.locals(lemma=wide)
    cdef Py_ssize_t _strip_lemma(self, Py_ssize_t start) except -1
    @cython.locals(count=Py_ssize_t, code=wide, index=Py_ssize_t, item=wide, state=Py_ssize_t,
                   first=Py_ssize_t)
    cdef int _state(self, Py_ssize_t start, Py_ssize_t end) except -1
