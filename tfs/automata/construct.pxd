cimport cython

cdef object _filled(int value, Py_ssize_t size)
cdef object _grown(int[::1] old, Py_ssize_t size)
cdef object _cut(int[::1] old, Py_ssize_t size)
cdef inline long long _mix(long long code) noexcept

@cython.locals(view="int[::1]", index=Py_ssize_t)
cpdef shifted(int[::1] values, int shift)

@cython.locals(view="int[::1]", state=int, arc=int)
cpdef arc_sources(int[::1] offsets, int shift)

@cython.locals(index=int, gap=Py_ssize_t, value=int, place=Py_ssize_t)
cdef void _sort(int[::1] values, int count) noexcept

cdef class Construction:
    cdef object check
    cdef long long work
    cdef Py_ssize_t states, arcs, used
    cdef int[::1] keys, starts, slots, offsets, labels, targets
    cdef bytearray finals

    @cython.final
    cdef inline void _reserve(self, Py_ssize_t size) except *

    @cython.locals(index=int)
    cdef bint _matches(self, int start, int size) noexcept

    @cython.final
    @cython.locals(mask=Py_ssize_t, slot=Py_ssize_t, state=int, start=int)
    cdef int _number(self, int size, long long code) except -1

    @cython.locals(old="int[::1]", mask=Py_ssize_t, slot=Py_ssize_t, index=Py_ssize_t, code="long long")
    cdef void _rehash(self) except *

    @cython.final
    cdef inline void _arc(self, int label, int target) except *

    @cython.final
    cdef inline void _close(self, int state, bint final) except *

cdef class Product(Construction):
    @cython.locals(
        offsets1="int[::1]", labels1="int[::1]", targets1="int[::1]", finals1="const unsigned char[::1]",
        offsets2="int[::1]", labels2="int[::1]", targets2="int[::1]", finals2="const unsigned char[::1]",
        state=int, one=int, two=int, arc1=int, end1=int, arc2=int, end2=int, accepting=int,
    )
    cpdef run(self, tuple left, tuple right, int keep)

    @cython.final
    cdef inline int _pair(self, int one, int two) except -1

cdef class Subsets(Construction):
    cdef const unsigned char[::1] accepting
    cdef int[::1] rows, reads, goes, seen, queue
    cdef int stamp, queued

    @cython.locals(size=Py_ssize_t, arc=Py_ssize_t, row=Py_ssize_t)
    cpdef load(self, int[::1] sources, int[::1] labels, int[::1] targets, bytes accepting)

    @cython.locals(
        latest="int[::1]", earlier="int[::1]", found="int[::1]", index=Py_ssize_t, state=int,
        final=bint, count=int, member=Py_ssize_t, arc=int, label=int, previous=int, target=int, other=int,
    )
    cpdef run(self, int[::1] starts, int width)

    @cython.final
    cdef inline void _visit(self, int state) noexcept

    @cython.final
    @cython.locals(index=int, member=Py_ssize_t, arc=int, size=int, code="long long", state=int)
    cdef int _subset(self) except -1

    @cython.locals(index=int)
    cdef bint _matches(self, int start, int size) noexcept

cdef class WordGraph(Construction):
    cdef int[::1] pending, path
    cdef Py_ssize_t top, depth

    @cython.locals(longest=Py_ssize_t, size=Py_ssize_t, shared=Py_ssize_t, label="long long")
    cpdef run(self, words)

    @cython.locals(start=int, size=int, code="long long", index=int, known=int, state=int)
    cdef int _finish(self) except -1
