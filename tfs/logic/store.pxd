cimport cython

cdef int ALL, ANY, DEFERRED, DEFINED, HAS, IS, IS_NOT, LACKS, SAME, TOP
cdef frozenset _NONE

# The trashcan frees a long chain of nodes without recursion.
@cython.final
@cython.trashcan(True)
cdef class Node:
    cdef public int type
    cdef public Node forward
    cdef public dict arcs
    cdef public frozenset excluded, marks

cpdef Node find(Node node)

@cython.locals(copies=dict, queue=list, node=Node, copy=Node, arcs=dict)
cpdef dict copy_nodes(Node root)

cpdef list moved(list goals, dict copies)

cdef class Store:
    cdef readonly object theory, hierarchy
    cdef public list unexpanded, choices, deferred, distinct, log
    cdef public Py_ssize_t horizon
    cdef dict _meets
    cdef int _size
    cdef list _introducers, _merged, _equations

    @cython.locals(lesser=cython.longlong, greater=cython.longlong)
    cpdef int meet(self, int one, int other) except -2
    cpdef bint is_string(self, int type) except -1
    cpdef int introducer(self, int feature) except -1

    @cython.locals(stack=list, kind=int, start=Py_ssize_t)
    cpdef add(self, Node node, object formula, Py_ssize_t depth, object place)
    cdef bint _mark(self, Node node, object formula) except -1
    cdef tuple _reach(self, Node node, object path, Py_ssize_t depth, object place)
    cdef Node _step(self, Node node, object feature, Py_ssize_t depth, object place)
    cdef Node _grow(self, Node node, object feature, Py_ssize_t depth, object place)
    cpdef dict arcs(self, Node node)
    cdef _narrow(self, Node node, int type, Py_ssize_t depth, object place)
    cdef bint _has_goals(self, int type) except -1

    @cython.locals(copy=Node, bearer=Node)
    cdef _constrain(self, Node node, Py_ssize_t depth, object place)
    cdef _join(self, dict arcs, dict more, Py_ssize_t depth, object place)

    @cython.locals(kept=Node, gone=Node, depth=Py_ssize_t, before=int, lower=int, lacking=bint)
    cdef _unify(self)
    cdef _exclude(self, Node node, frozenset types)
    cdef _check_excluded(self, Node node, frozenset excluded)

    @cython.locals(other=int)
    cpdef bint violates(self, Node node, int type, frozenset excluded) except -1

    @cython.locals(one=Node, other=Node)
    cpdef check_inequations(self)

    @cython.locals(finished=dict, stack=list, node=Node, child=Node, feature=int)
    cpdef check_acyclic(self)
