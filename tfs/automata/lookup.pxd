cimport cython

@cython.locals(size=Py_ssize_t, state=Py_ssize_t, arcs=Py_ssize_t, hits=Py_ssize_t,
               index=Py_ssize_t, previous=int, value=int, target=int, starts=bytearray)
cpdef bint is_sound(const int[::1] table, Py_ssize_t lemmas, Py_ssize_t cells)

@cython.final
cdef class Strings:
    cdef readonly bytes text
    cdef readonly Py_ssize_t count
    cdef long long[::1] starts

    @cython.locals(found=Py_ssize_t, position=Py_ssize_t)
    cdef void _index(self)
    cpdef str get(self, Py_ssize_t index)

@cython.final
cdef class Search:
    cdef const int[::1] table
    cdef frozenset alphabet
    cdef long long[::1] found
    cdef Py_ssize_t count, written
    cdef unsigned char[::1] output
    cdef readonly bint all_known

    @cython.locals(key_size=Py_ssize_t, size=Py_ssize_t, next_key=Py_ssize_t, next_word=Py_ssize_t,
                   key=Py_ssize_t, key_end=Py_ssize_t, word=Py_ssize_t, end=Py_ssize_t,
                   index=Py_ssize_t, lemma=Py_ssize_t, cell=Py_ssize_t)
    cpdef bytes answer(self, str keys, bytes words, Strings lemmas, Strings cells, bint as_rows)
    @cython.locals(state=Py_ssize_t, hit=Py_ssize_t, _=int)
    cdef void _find(self, str text, Py_ssize_t position, Py_ssize_t end)
    @cython.locals(hit=Py_ssize_t, _=int)
    cdef void _finish(self, long long lemma, Py_ssize_t state, str text, Py_ssize_t position,
                      Py_ssize_t end)
    @cython.locals(arcs=Py_ssize_t, arc=Py_ssize_t, span=Py_ssize_t, half=Py_ssize_t)
    cdef Py_ssize_t _step(self, Py_ssize_t state, int point) except -2
    @cython.locals(place=Py_ssize_t, index=Py_ssize_t)
    cdef void _record(self, long long analysis)
    cdef void _write_string(self, Strings strings, Py_ssize_t index, int last)
    @cython.locals(written=Py_ssize_t, position=Py_ssize_t)
    cdef void _write(self, bytes text, Py_ssize_t start, Py_ssize_t end, int last)
