"""Sorts trips into routes."""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memcmp

from journeys._core.base.memory cimport allocate, zeroed
from journeys._core.base.signals cimport listen_at
from journeys._core.index.indexes cimport ArcIndex

cdef enum:
    MOST_TRIED = 16  # Trips that all overtake each other would otherwise take quadratic time.


cdef class RouteIndex(Index):
    """`order` has the trips by `digest`, which is equal where their calls are, and then by time."""

    def __init__(
        self,
        const int32_t[:, ::1] calls,
        const int64_t[::1] departure,
        const int64_t[::1] arrival,
        const int64_t[::1] trip_begin,
        const int64_t[::1] order,
        const int64_t[::1] digest,
        ArcIndex links not None,
        ArcIndex walks not None,
        const int64_t[::1] waits,
    ):
        cdef Py_ssize_t place, trip, begin, size, route, call, rival, oldest = 0
        cdef Py_ssize_t trips = order.shape[0]
        cdef Route* own
        cdef Times* times
        self.arrays, self.links, self.walks, self.waits = calls.base, links, walks, waits
        self.stops, self.nodes, self.backward = links.nodes, 2 * links.nodes, links.backward
        self.routes = <Route*> allocate(trips, sizeof(Route))
        self.times = <Times*> allocate(departure.shape[0], sizeof(Times))
        cdef int64_t[::1] scratch = memoryview(bytearray(16 * trips + 8)).cast("q")
        cdef int64_t* route_of = &scratch[0]
        cdef int64_t* last_begin = route_of + trips  # By route: the first row of its last trip.
        with nogil:
            for place in range(trips):
                trip = order[place]
                begin, size = trip_begin[trip], trip_begin[trip + 1] - trip_begin[trip]
                if place and digest[trip] != digest[order[place - 1]]:
                    oldest = self.route_count
                route = max(oldest, self.route_count - MOST_TRIED)
                while route < self.route_count:
                    rival, own = last_begin[route], self.routes + route
                    if (
                        own.call_count == size
                        and not memcmp(own.calls, &calls[begin, 0], size * sizeof(Call))
                        and never_after(&departure[rival], &departure[begin], size)
                        and never_after(&arrival[rival], &arrival[begin], size)
                    ):
                        break
                    route += 1
                if route == self.route_count:
                    self.routes[route] = Route(
                        <const Call*> &calls[begin, 0], NULL, size, 0, self.call_count
                    )
                    self.call_count += size
                    self.route_count += 1
                self.routes[route].trip_count += 1
                route_of[trip], last_begin[route] = route, begin
                listen_at(place)

            times = self.times
            for route in range(self.route_count):
                own = self.routes + route
                own.times = times
                times += <Py_ssize_t> own.trip_count * own.call_count
                own.trip_count = 0
            for place in range(trips):
                own, begin = self.routes + route_of[order[place]], trip_begin[order[place]]
                times = own.times + <Py_ssize_t> own.trip_count * own.call_count
                for call in range(own.call_count):
                    times[call] = Times(departure[begin + call], arrival[begin + call])
                own.trip_count += 1
            self.list_boardings()

    def __dealloc__(self):
        free(self.routes)
        free(self.times)
        free(self.boardings)
        free(self.first_boarding)

    cdef int list_boardings(self) except -1 nogil:
        cdef Py_ssize_t route, call, stop
        cdef const Call* calls
        cdef Py_ssize_t* first = <Py_ssize_t*> zeroed(self.stops + 2, sizeof(Py_ssize_t))
        self.first_boarding = first
        for route in range(self.route_count):
            calls = self.routes[route].calls
            for call in range(self.routes[route].call_count):
                first[calls[call].tail + 2] += calls[call].board
        for stop in range(self.stops):
            first[stop + 2] += first[stop + 1]
        self.boardings = <Boarding*> allocate(first[self.stops + 1], sizeof(Boarding))
        for route in range(self.route_count):
            calls = self.routes[route].calls
            for call in range(self.routes[route].call_count):
                if calls[call].board:
                    self.boardings[first[calls[call].tail + 1]] = Boarding(route, call)
                    first[calls[call].tail + 1] += 1
        return 0


cdef inline bint never_after(
    const int64_t* early, const int64_t* late, Py_ssize_t count
) noexcept nogil:
    cdef Py_ssize_t place
    for place in range(count):
        if early[place] > late[place]:
            return False
    return True
