cimport cython

cdef object _filled(int value, Py_ssize_t size)

@cython.locals(low=int, high=int, index=Py_ssize_t)
cpdef tuple bounds(int[::1] values)

@cython.locals(size=Py_ssize_t, state=Py_ssize_t, previous=int, arc=int)
cpdef bint is_deterministic(
    int[::1] offsets, int[::1] labels, int[::1] targets, const unsigned char[::1] finals
)

@cython.final
cdef class Reduction:
    cdef int[::1] offsets, labels, targets, block, members, entries, sources, keys
    cdef int[::1] place, first, past, marked, touched, agenda
    cdef const unsigned char[::1] finals
    cdef object pause
    cdef int size, blocks, accepting, waiting, touches

    @cython.locals(state=int)
    cpdef separate(self)

    @cython.locals(arc=Py_ssize_t, state=int, entry=int, index=int)
    cpdef trim(self, int[::1] keys)

    cdef inline void _keep(self, int state) noexcept

    @cython.locals(
        live=int, index=int, latest="int[::1]", earlier="int[::1]", found="int[::1]",
        work="long long", splitter=int, count=int, state=int, entry=int, key=int, touch=int,
    )
    cpdef refine(self, int width)

    @cython.locals(block=int, front=int, other=int)
    cdef inline void _mark(self, int state) noexcept

    @cython.locals(middle=int, new=int, index=int)
    cdef inline void _split(self, int block) noexcept

    @cython.locals(
        number="int[::1]", queue="int[::1]", offsets="int[::1]", labels="int[::1]",
        targets="int[::1]", finals=bytearray, count=int, index=int, arcs=int, state=int, arc=int, block=int,
    )
    cpdef tuple quotient(self, int start)
