# The loops of parcel_loops.h.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t


cdef extern from "lanes/parcel_loops.h" nogil:
    size_t offer_bits(int level, const uint64_t* tail, const uint64_t* head, uint64_t* parcel)
    size_t accept_bits(int level, uint64_t* parcel, uint64_t* head, const uint64_t* full)
    size_t offer_hops(
        int level,
        const uint8_t* tail,
        const uint8_t* head,
        uint8_t* parcel,
        size_t size,
        uint8_t limit,
    )
    size_t accept_hops(int level, uint8_t* parcel, uint8_t* head, size_t size)
    size_t first_hops(
        int level, const uint8_t* parcel, const uint8_t* head, size_t size, uint64_t* lanes
    )
    size_t climb32(int level, void* ramp, void* cell, size_t size, int32_t time)
    size_t climb64(int level, void* ramp, void* cell, size_t size, int64_t time)
    size_t offer_departures32(
        int level, const void* tail, void* head, void* ramp, void* parcel, size_t size, int32_t time
    )
    size_t offer_departures64(
        int level, const void* tail, void* head, void* ramp, void* parcel, size_t size, int64_t time
    )
    size_t accept_departures32(
        int level, void* parcel, void* head, void* durations, size_t size, int32_t time
    )
    size_t accept_departures64(
        int level, void* parcel, void* head, void* durations, size_t size, int64_t time
    )
