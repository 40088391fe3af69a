"""Turns the labels of a search among inner nodes into the graph's own legs.

See wait_nodes.py and trip_nodes.py in journeys/model/index.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport ENDLESS, NONE, Label


cdef class Legend:
    """The wait of each node, and how much too early searches begin.

    `stops` is 0 unless the graph is a timetable. There a walk's label has its node plus `stops`.
    """

    def __init__(self, const int64_t[::1] waits, int64_t lead, int32_t stops):
        self.waits, self.lead, self.stops = waits, lead, stops

    def __reduce__(self):
        return Legend, (self.waits.base, self.lead, self.stops)

    cdef void take_out_waits(self, Label* labels, Py_ssize_t count, bint backward) noexcept nogil:
        cdef Py_ssize_t label
        cdef int64_t wait
        for label in range(count):
            if labels[label].parent == NONE:
                continue
            wait = self.waits[labels[labels[label].parent].node]
            labels[label].delay -= wait
            if not backward and labels[label].first > -ENDLESS:
                labels[label].first += wait

    cdef int join_rides(self, Label* labels, Py_ssize_t count, int32_t* best) except -1 nogil:
        # A label that ends no leg stays, as a harmless one that no other names.
        cdef int32_t label, parent, tail, head, stops = self.stops
        cdef int32_t* inner = <int32_t*> allocate(2 * count, sizeof(int32_t))
        cdef int32_t* last_leg = inner + count
        cdef Label* own
        for label in range(count):
            own = labels + label
            parent, head = own.parent, own.node
            inner[label] = head
            if parent == NONE:
                last_leg[label] = label
                continue
            tail = inner[parent]
            own.parent = last_leg[label] = last_leg[parent]
            own.node = stops
            if head >= 3 * stops:  # Aboard, since `first`.
                own.first = labels[parent].first if tail >= 3 * stops else own.first
            elif tail >= 3 * stops:
                own.delay += own.first - labels[parent].first
                own.first, own.node, last_leg[label] = labels[parent].first, head, label
            elif tail % stops != head % stops:
                own.node, last_leg[label] = head % stops + (stops if tail < stops else 0), label
        for head in range(stops):
            if best[head] != NONE:
                best[head] = last_leg[best[head]]
        free(inner)
        return 0
