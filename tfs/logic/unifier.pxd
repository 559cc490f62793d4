cimport cython

cdef object _grown(object old, Py_ssize_t length)

@cython.final
cdef class Unifier:
    cdef object slow_meet
    cdef list cores
    cdef readonly list missing
    cdef readonly bint doomed
    cdef int string_type, capacity, ceiling, node_count, arc_count, pending
    cdef int[::1] introducers, meets, types, forward, first_arc, feature, target, next_arc
    cdef int[::1] agenda, slots, number, order

    @cython.locals(at=int)
    cdef int meet(self, int a, int b) except -2

    @cython.locals(needed=int)
    cdef int reserve(self, int nodes, int arcs) except -1

    @cython.locals(node=int)
    cdef int new_node(self, int node_type) noexcept

    @cython.locals(count=int, base=int, arc=int, index=int, at=int, end=int)
    cdef int lay_out(self, int[::1] data, int node) except -1

    cdef void schedule(self, int a, int b) noexcept

    cdef int find(self, int node) noexcept

    @cython.locals(length=Py_ssize_t)
    cdef bint constrain(self, int node, int node_type) except -1

    @cython.locals(lower=int)
    cdef bint narrow(self, int node, int node_type) except -1

    @cython.locals(a=int, b=int, lower=int, is_new=bint)
    cdef bint settle(self) except -1

    @cython.locals(ours=int, theirs=int, last=int)
    cdef void merge_arcs(self, int a, int b) noexcept

    @cython.locals(last=int, arc=int, added=int)
    cdef int follow(self, int node, int feature) except -1

    @cython.locals(
        length=int, size=cython.longlong, slot_count=int, at=int, operation=int, argument=int,
        node=int,
    )
    cpdef bint run(self, int root_type, int[::1] program, list operands, object allowance) except -1

    @cython.locals(node=int, count=int, arcs=int, depth=int, arc=int, child=int)
    cdef bint enumerate_nodes(self) noexcept

    @cython.locals(count=int, at=int, data=cython.int[::1], index=int, node=int, arc=int)
    cpdef object copy(self)

    @cython.locals(count=int, images=cython.int[::1], node=int, image=int, theirs=int, end=int, ours=int)
    cpdef bint subsumes(self, int[::1] general, int[::1] specific) except -1
