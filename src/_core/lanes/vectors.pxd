# The loops of lane_loops.h.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t


cdef extern from "lanes/lane_loops.h" nogil:
    enum:
        LINE
        WORDS
        AHEAD
        MANY
        NO_HOPS

    ctypedef struct Pass:
        const int32_t* steps
        const void* times
        bint wide
        size_t begin
        size_t end
        int64_t start
        char* cells
        size_t stride
        uint8_t* live
        char* blank
        int32_t nodes
        bint prefetching

    ctypedef struct Event:
        uint64_t lanes[8]
        int64_t time
        int64_t node

    int best_level()
    size_t spread_bits(int level, Pass batch, Event* events)
    size_t spread_reach(int level, Pass batch)
    size_t fill_row(int level, int64_t* row, size_t count, int64_t value)
    void paint(int level, const Event* event, size_t words, int64_t* row)
    size_t spread_hops(int level, Pass batch)
    size_t spread_limited(
        int level, Pass batch, uint8_t limit, Event* events, size_t* changed
    )
    size_t read_hops(int level, const uint8_t* cell, size_t count, uint8_t limit, int64_t* row)
    size_t spread_departures32(int level, Pass batch, bint timed)
    size_t spread_departures64(int level, Pass batch, bint timed)
    size_t spread_costs32(int level, Pass batch, const int32_t* costs)
    size_t spread_costs64(int level, Pass batch, const int64_t* costs)
    size_t read_durations32(
        int level, const int32_t* cell, size_t count, int64_t grain, int64_t* row
    )
    size_t read_scaled(
        int level,
        const int32_t* cell,
        size_t count,
        double numerator,
        double denominator,
        int64_t unreached,
        int64_t* row,
    )
    size_t read_durations64(
        int level, const int64_t* cell, size_t count, int64_t grain, int64_t* row
    )
    size_t add_lane_inverses(
        int level, const double* costs, size_t count, double offset, double* sums
    )
