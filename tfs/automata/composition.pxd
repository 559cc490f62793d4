cimport cython

ctypedef long long wide

@cython.final
cdef class Numbering:
    cdef wide[::1] keys
    cdef int[::1] slots
    cdef readonly Py_ssize_t count

    @cython.locals(slot=Py_ssize_t, index=Py_ssize_t)
    cdef Py_ssize_t number(self, wide key) except -1
    @cython.locals(mask=wide, slot=wide)
    cdef inline Py_ssize_t _slot(self, wide key) noexcept

@cython.final
cdef class Sounds:
    cdef const int[::1] steps, columns
    cdef int[::1] rows, answers
    cdef Py_ssize_t width
    cdef Numbering sounds, asked

    @cython.locals(known=Py_ssize_t, question=Py_ssize_t)
    cdef int step(self, wide sound, wide kind) except -2
    @cython.locals(rule=Py_ssize_t)
    cdef bint accepts(self, Py_ssize_t sound) noexcept
    @cython.locals(new=Py_ssize_t, rule=Py_ssize_t, row=int)
    cdef int _step(self, Py_ssize_t old, Py_ssize_t column) except -2
    @cython.locals(new=Py_ssize_t, code=wide, rule=Py_ssize_t, sound=Py_ssize_t)
    cdef int _newest(self) except -1

@cython.final
cdef class Composition:
    cdef const int[::1] offsets, labels, targets, firsts, kinds, bounds, spellings
    cdef const unsigned char[::1] finals
    cdef int[::1] arcs, ends
    cdef int first_mark
    cdef Sounds sounds
    cdef readonly Numbering items
    cdef readonly Py_ssize_t done, size

    @cython.locals(key=wide, state=wide, sound=wide, target=wide, arc=Py_ssize_t)
    cpdef bint advance(self, wide work)
    @cython.locals(pair=int, after=wide)
    cdef int _read(self, int symbol, wide target, wide sound) except -1
    cdef inline int _add(self, int label, wide key) except -1
    @cython.locals(numbers="int[::1]", fresh=int, item=Py_ssize_t, arc=Py_ssize_t, label=int,
                   last=Py_ssize_t, place=Py_ssize_t)
    cpdef trimmed(self)
    @cython.locals(live="int[::1]", item=Py_ssize_t, key=wide, changed=bint, arc=Py_ssize_t)
    cdef _live(self)

@cython.locals(offsets="const int[::1]", labels="const int[::1]", targets="const int[::1]",
               finals="const unsigned char[::1]", places="int[::1]", table="int[::1]",
               state=Py_ssize_t, size=Py_ssize_t, place=Py_ssize_t, arc=Py_ssize_t)
cpdef lookup_table(tuple acceptor, const int[::1] values, int first_mark)
