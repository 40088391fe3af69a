/* The vector loops of the sweeps from many sources over a timeline (see flow.pyx).

   An offer writes what a leg would carry into a parcel, and returns whether that beats the head's
   cell in any lane. Accepting merges the parcel into the cell, leaves in it only the lanes that
   gained, and returns whether there are any. */

#include "lanes/lane_loops.h"

INLINE size_t offer_bits_loop(const uint64_t *tail, const uint64_t *head, uint64_t *parcel)
{
    return fresh_bits(tail, head, parcel) != 0;
}
AT_EVERY_LEVEL(
    offer_bits, (const uint64_t *tail, const uint64_t *head, uint64_t *parcel),
    (tail, head, parcel))

/* Returns 2 if the cell then has all the bits of `full`. */
INLINE size_t accept_bits_loop(
    uint64_t *__restrict parcel, uint64_t *__restrict head, const uint64_t *__restrict full)
{
    uint64_t gained = 0, missing = 0;
    EACH(word, WORDS) {
        gained |= parcel[word] &= ~head[word];
        missing |= full[word] ^ (head[word] |= parcel[word]);
    }
    return gained ? 1 + !missing : 0;
}
AT_EVERY_LEVEL(
    accept_bits, (uint64_t *parcel, uint64_t *head, const uint64_t *full), (parcel, head, full))

/* Only lanes with fewer hops than `limit` go on. */
INLINE size_t offer_hops_loop(
    const uint8_t *__restrict tail, const uint8_t *__restrict head, uint8_t *__restrict parcel,
    size_t size, uint8_t limit)
{
    uint8_t gains[LINE] = {0};
    for (size_t at = 0; at < size; at += LINE)
        EACH_BYTE(lane) {
            const uint8_t held = tail[at + lane], known = head[at + lane];
            const uint8_t offer = (uint8_t)(held + (held < MANY)) | (uint8_t)-(held >= limit);
            gains[lane] |= (offer < known ? offer : known) ^ known;
            parcel[at + lane] = offer;
        }
    return any_set(gains);
}
AT_EVERY_LEVEL(
    offer_hops,
    (const uint8_t *tail, const uint8_t *head, uint8_t *parcel, size_t size, uint8_t limit),
    (tail, head, parcel, size, limit))

INLINE size_t accept_hops_loop(uint8_t *__restrict parcel, uint8_t *__restrict head, size_t size)
{
    uint8_t gains[LINE] = {0};
    for (size_t at = 0; at < size; at += LINE)
        EACH_BYTE(lane) {
            const uint8_t offer = parcel[at + lane], known = head[at + lane];
            const uint8_t least = offer < known ? offer : known;
            gains[lane] |= least ^ known;
            head[at + lane] = least;
            parcel[at + lane] = least | (uint8_t)-(least == known);
        }
    return any_set(gains);
}
AT_EVERY_LEVEL(accept_hops, (uint8_t *parcel, uint8_t *head, size_t size), (parcel, head, size))

/* Sets a bit for each lane in which a parcel of hops is the first to reach the cell. */
INLINE size_t first_hops_loop(
    const uint8_t *parcel, const uint8_t *head, size_t size, uint64_t *lanes)
{
    uint8_t fresh[LINE];
    memset(lanes, 0, LINE);
    for (size_t at = 0; at < size; at += LINE) {
        EACH_BYTE(lane) fresh[lane] = (parcel[at + lane] != NO_HOPS) & (head[at + lane] == NO_HOPS);
        lanes[at / LINE] = packed_flags(fresh);
    }
    return any_set((const uint8_t *)lanes);
}
AT_EVERY_LEVEL(
    first_hops, (const uint8_t *parcel, const uint8_t *head, size_t size, uint64_t *lanes),
    (parcel, head, size, lanes))

/* Departures. A cell has `size` bytes of them, and then as many of durations. A ramp has as many of
   durations and then of last departures, and gives the departure min(time - duration, last). */

#define EACH_IN(lane, size, Grains) \
    for (size_t lane = 0; lane < (size) / LINE * (LINE / sizeof(Grains)); lane++)

#define DEPARTURE_PARCELS(bits, Grains)                                                            \
    INLINE Grains raised##bits(Grains known, const Grains *ramp, size_t size, Grains time)         \
    {                                                                                              \
        const Grains rising = time - ramp[0], last = ramp[size / sizeof(Grains)];                  \
        const Grains view = rising < last ? rising : last;                                         \
        return view > known ? view : known;                                                        \
    }                                                                                              \
    INLINE size_t climb##bits##_loop(                                                              \
        const Grains *__restrict ramp, Grains *__restrict cell, size_t size, Grains time)          \
    {                                                                                              \
        EACH_IN(lane, size, Grains) cell[lane] = raised##bits(cell[lane], ramp + lane, size, time);\
        return 0;                                                                                  \
    }                                                                                              \
    AT_EVERY_LEVEL(                                                                                \
        climb##bits, (const void *ramp, void *cell, size_t size, Grains time),                     \
        (ramp, cell, size, time))                                                                  \
    /* The head's ramps, if any, count as they will be at `time`. */                               \
    INLINE size_t offer_departures##bits##_loop(                                                   \
        const Grains *__restrict tail, const Grains *__restrict head,                              \
        const Grains *__restrict ramp, Grains *__restrict parcel, size_t size, Grains time)        \
    {                                                                                              \
        Grains gains = 0;                                                                          \
        if (ramp)                                                                                  \
            EACH_IN(lane, size, Grains)                                                            \
                gains |= -(Grains)(tail[lane] > raised##bits(head[lane], ramp + lane, size, time));\
        else                                                                                       \
            EACH_IN(lane, size, Grains) gains |= -(Grains)(tail[lane] > head[lane]);               \
        if (gains)                                                                                 \
            for (size_t at = 0; at < size; at += LINE)                                             \
                memcpy((char *)parcel + at, (const char *)tail + at, LINE);                        \
        return gains != 0;                                                                         \
    }                                                                                              \
    AT_EVERY_LEVEL(                                                                                \
        offer_departures##bits,                                                                    \
        (const void *tail, const void *head, const void *ramp, void *parcel, size_t size,          \
         Grains time),                                                                             \
        (tail, head, ramp, parcel, size, time))                                                    \
    INLINE size_t accept_departures##bits##_loop(                                                  \
        Grains *__restrict parcel, Grains *__restrict head, Grains *__restrict durations,          \
        size_t size, Grains time)                                                                  \
    {                                                                                              \
        const Grains never = -((Grains)1 << (bits - 2));                                           \
        Grains gains = 0;                                                                          \
        EACH_IN(lane, size, Grains) {                                                              \
            const Grains left = parcel[lane], known = head[lane], taken = time - left;             \
            const Grains latest = left > known ? left : known;                                     \
            gains |= latest ^ known;                                                               \
            head[lane] = latest;                                                                   \
            parcel[lane] = left > known ? left : never;                                            \
            durations[lane] = taken < durations[lane] ? taken : durations[lane];                   \
        }                                                                                          \
        return gains != 0;                                                                         \
    }                                                                                              \
    AT_EVERY_LEVEL(                                                                                \
        accept_departures##bits,                                                                   \
        (void *parcel, void *head, void *durations, size_t size, Grains time),                     \
        (parcel, head, durations, size, time))

DEPARTURE_PARCELS(32, int32_t)
DEPARTURE_PARCELS(64, int64_t)
