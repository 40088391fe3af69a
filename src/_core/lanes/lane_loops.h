/* The vector loops of the sweeps from many sources.

   A cell is one or more lines of 64 bytes, with a lane for each source. The loops over a line have
   a fixed length, so the compiler turns each into one, two or four vector instructions. */

#ifndef JOURNEYS_LANE_LOOPS_H
#define JOURNEYS_LANE_LOOPS_H

#include "lanes/lanes.h"

/* Bits: whether each source has reached the cell. */

INLINE void join_bits(const uint64_t *__restrict tail, uint64_t *__restrict head)
{
    EACH(word, WORDS) head[word] |= tail[word];
}

INLINE uint64_t fresh_bits(const uint64_t *tail, const uint64_t *head, uint64_t *__restrict fresh)
{
    uint64_t any = 0;
    EACH(word, WORDS) any |= fresh[word] = tail[word] & ~head[word];
    return any;
}

/* Returns the number of events. */
INLINE size_t spread_bits_loop(Pass pass, Event *events)
{
    Event *event = events;
    pass.stride = LINE;
    EACH_MOVE(move, LINE) {
        uint64_t fresh[WORDS];
        if (!fresh_bits((const uint64_t *)move.tail, (uint64_t *)move.head, fresh))
            continue;
        join_bits(fresh, (uint64_t *)move.head);
        if (move.node < pass.nodes) {
            memcpy(event->lanes, fresh, LINE);
            event->time = move.arrival;
            event++->node = move.node;
        }
    }
    return event - events;
}
AT_EVERY_LEVEL(spread_bits, (Pass pass, Event *events), (pass, events))

INLINE size_t spread_reach_loop(Pass pass)
{
    pass.stride = LINE;
    EACH_MOVE(move, LINE) join_bits((const uint64_t *)move.tail, (uint64_t *)move.head);
    return 0;
}
AT_EVERY_LEVEL(spread_reach, (Pass pass), (pass))

INLINE size_t fill_row_loop(int64_t *row, size_t count, int64_t value)
{
    for (size_t lane = 0; lane < count; lane++)
        row[lane] = value;
    return 0;
}
AT_EVERY_LEVEL(fill_row, (int64_t *row, size_t count, int64_t value), (row, count, value))

INLINE void paint_bits(uint64_t bits, int64_t time, int64_t *row)
{
    for (; bits; bits &= bits - 1)
        row[lowest_bit(bits)] = time;
}

#ifdef HAS_LEVELS
FOR_AVX512 static void paint_masked(const Event *event, size_t words, int64_t *row)
{
    const __m512i time = _mm512_set1_epi64(event->time);
    const uint8_t *masks = (const uint8_t *)event->lanes;
    for (size_t word = 0; word < words; word++, masks += 8, row += 64)
        for (int part = 0; part < 8; part++)
            _mm512_mask_storeu_epi64(row + 8 * part, masks[part], time);
}

/* A word with many bits is blended four lanes at a time, each bit shifted up to a sign. */
FOR_AVX2 static void paint_blended(const Event *event, size_t words, int64_t *row)
{
    const __m256d time = _mm256_castsi256_pd(_mm256_set1_epi64x(event->time));
    for (size_t word = 0; word < words; word++, row += 64) {
        const uint64_t bits = event->lanes[word];
        if (ones_in(bits) < 8) {
            paint_bits(bits, event->time, row);
            continue;
        }
        __m256i signs = _mm256_sllv_epi64(_mm256_set1_epi64x(bits), _mm256_set_epi64x(0, 1, 2, 3));
        for (int part = 15; part >= 0; part--, signs = _mm256_slli_epi64(signs, 4)) {
            const __m256d old = _mm256_loadu_pd((double *)row + 4 * part);
            _mm256_storeu_pd(
                (double *)row + 4 * part, _mm256_blendv_pd(old, time, _mm256_castsi256_pd(signs)));
        }
    }
}
#endif

/* Writes an event's time to its lanes of a row, which has room for whole words of them. */
INLINE void paint(int level, const Event *event, size_t words, int64_t *row)
{
#ifdef HAS_LEVELS
    if (level != BASELINE) {
        (level == AVX512 ? paint_masked : paint_blended)(event, words, row);
        return;
    }
#endif
    (void)level;
    for (size_t word = 0; word < words; word++)
        paint_bits(event->lanes[word], event->time, row + 64 * word);
}

/* Hops: a byte a source. MANY stands for itself or more, so every count below it is exact. */

INLINE void join_hops(
    const uint8_t *__restrict tail, uint8_t *__restrict head, uint8_t *__restrict changes,
    uint8_t counted_below)
{
    EACH_BYTE(lane) {
        const uint8_t offer = tail[lane] + (tail[lane] < counted_below);
        const uint8_t least = offer < head[lane] ? offer : head[lane];
        changes[lane] |= least ^ head[lane];
        head[lane] = least;
    }
}

INLINE size_t any_set(const uint8_t *line)
{
    uint8_t any = 0;
    EACH_BYTE(lane) any |= line[lane];
    return any != 0;
}

/* Returns whether anything changed. A move into a shadow is no hop. */
INLINE size_t spread_hops_loop(Pass pass)
{
    uint8_t changes[LINE] = {0};
    EACH_MOVE(move, pass.stride) {
        const uint8_t counted_below = move.node < pass.nodes ? MANY : 0;
        for (size_t at = 0; at < pass.stride; at += LINE)
            join_hops(
                (const uint8_t *)move.tail + at, (uint8_t *)move.head + at, changes, counted_below);
    }
    return any_set(changes);
}
AT_EVERY_LEVEL(spread_hops, (Pass pass), (pass))

/* The product gathers the lowest bit of each of eight bytes into its top byte. */
INLINE uint64_t packed_flags(const uint8_t *flags)
{
    uint64_t bits = 0;
    for (int group = 0; group < 8; group++) {
        uint64_t eight = 0;
        for (int place = 0; place < 8; place++)
            eight |= (uint64_t)flags[8 * group + place] << 8 * place;
        bits |= (eight * UINT64_C(0x0102040810204080) >> 56) << 8 * group;
    }
    return bits;
}

/* As spread_hops, with an event wherever lanes first come within `limit` hops of a node. */
INLINE size_t spread_limited_loop(
    Pass pass, uint8_t limit, Event *events, size_t *changed)
{
    uint8_t changes[LINE] = {0}, fresh[LINE];
    Event *event = events;
    EACH_MOVE(move, pass.stride) {
        const uint8_t counted_below = move.node < pass.nodes ? MANY : 0;
        int kept = 0;
        for (size_t at = 0; at < pass.stride; at += LINE) {
            const uint8_t *tail = (const uint8_t *)move.tail + at;
            uint8_t *head = (uint8_t *)move.head + at;
            EACH_BYTE(lane) fresh[lane] = (tail[lane] < limit) & (head[lane] > limit);
            join_hops(tail, head, changes, counted_below);
            if (counted_below && any_set(fresh)) {
                if (!kept++)
                    *event = (Event){{0}, move.arrival, move.node};
                event->lanes[at / LINE] = packed_flags(fresh);
            }
        }
        if (kept)
            event++;
    }
    *changed = any_set(changes);
    return event - events;
}
AT_EVERY_LEVEL(
    spread_limited, (Pass pass, uint8_t limit, Event *events, size_t *changed),
    (pass, limit, events, changed))

INLINE size_t read_hops_loop(
    const uint8_t *__restrict cell, size_t count, uint8_t limit, int64_t *__restrict row)
{
    for (size_t lane = 0; lane < count; lane++)
        row[lane] = cell[lane] <= limit ? cell[lane] : INT64_MAX;
    return 0;
}
AT_EVERY_LEVEL(
    read_hops, (const uint8_t *cell, size_t count, uint8_t limit, int64_t *row),
    (cell, count, limit, row))

/* Departures: the latest from each source that has reached the cell. If `timed`, those fill the
   first half of a cell and the least durations the second. */

#define DEPARTURE_LOOPS(bits, Grains)                                                             \
    INLINE void join_departures##bits(                                                            \
        const Grains *__restrict tail, Grains *__restrict head, Grains *__restrict durations,     \
        Grains departure, Grains arrival, int timed)                                              \
    {                                                                                             \
        EACH(lane, LINE / sizeof(Grains)) {                                                       \
            const Grains left = tail[lane] < departure ? tail[lane] : departure;                  \
            const Grains taken = arrival - left;                                                  \
            head[lane] = left > head[lane] ? left : head[lane];                                   \
            if (timed)                                                                            \
                durations[lane] = taken < durations[lane] ? taken : durations[lane];              \
        }                                                                                         \
    }                                                                                             \
    INLINE void spread_departures##bits##_as(Pass pass, int timed)                                \
    {                                                                                             \
        const size_t half = pass.stride >> timed;                                                 \
        pass.wide = bits == 64;                                                                   \
        EACH_MOVE(move, half)                                                                     \
            for (size_t at = 0; at < half; at += LINE)                                            \
                join_departures##bits(                                                            \
                    (const Grains *)(move.tail + at), (Grains *)(move.head + at),                 \
                    (Grains *)(move.head + half + at), move.departure, move.arrival, timed);      \
    }                                                                                             \
    INLINE size_t spread_departures##bits##_loop(Pass pass, int timed)                            \
    {                                                                                             \
        timed ? spread_departures##bits##_as(pass, 1) : spread_departures##bits##_as(pass, 0);    \
        return 0;                                                                                 \
    }                                                                                             \
    AT_EVERY_LEVEL(spread_departures##bits, (Pass pass, int timed), (pass, timed))                \
    INLINE size_t read_durations##bits##_loop(                                                    \
        const Grains *__restrict cell, size_t count, int64_t grain, int64_t *__restrict row)      \
    {                                                                                             \
        const Grains always = (Grains)1 << (bits - 2);                                            \
        for (size_t lane = 0; lane < count; lane++)                                               \
            row[lane] = cell[lane] < always ? cell[lane] * grain : INT64_MAX;                     \
        return 0;                                                                                 \
    }                                                                                             \
    AT_EVERY_LEVEL(                                                                               \
        read_durations##bits, (const Grains *cell, size_t count, int64_t grain, int64_t *row),    \
        (cell, count, grain, row))

DEPARTURE_LOOPS(32, int32_t)
DEPARTURE_LOOPS(64, int64_t)

/* Costs: the least from each source. Returns whether anything changed. */
#define COST_LOOPS(bits, Grains)                                                                  \
    INLINE void join_costs##bits(                                                                 \
        const Grains *__restrict tail, Grains *__restrict head, Grains *__restrict changes,       \
        Grains cost)                                                                              \
    {                                                                                             \
        EACH(lane, LINE / sizeof(Grains)) {                                                       \
            const Grains offer = tail[lane] + cost;                                               \
            const Grains least = offer < head[lane] ? offer : head[lane];                         \
            changes[lane] |= least ^ head[lane];                                                  \
            head[lane] = least;                                                                   \
        }                                                                                         \
    }                                                                                             \
    INLINE size_t spread_costs##bits##_loop(Pass pass, const Grains *costs)                       \
    {                                                                                             \
        Grains changes[LINE / sizeof(Grains)] = {0};                                              \
        EACH_MOVE(move, pass.stride) {                                                            \
            const Grains cost = costs[pass.begin - 1];                                            \
            for (size_t at = 0; at < pass.stride; at += LINE)                                     \
                join_costs##bits(                                                                 \
                    (const Grains *)(move.tail + at), (Grains *)(move.head + at), changes, cost); \
        }                                                                                         \
        return any_set((const uint8_t *)changes);                                                 \
    }                                                                                             \
    AT_EVERY_LEVEL(spread_costs##bits, (Pass pass, const Grains *costs), (pass, costs))

COST_LOOPS(32, int32_t)
COST_LOOPS(64, int64_t)

/* The bits of floats, since compilers will not vectorise a choice between floats that may trap. */
INLINE void scale_durations(
    const int32_t *__restrict cell, size_t count, double numerator, double denominator,
    int64_t unreached, int64_t *__restrict row)
{
    for (size_t lane = 0; lane < count; lane++) {
        const double value = cell[lane] * numerator / denominator;
        const int64_t reached = -(int64_t)(cell[lane] < 1 << 30);
        int64_t bits;
        memcpy(&bits, &value, sizeof bits);
        row[lane] = (bits & reached) | (unreached & ~reached);
    }
}

INLINE size_t read_scaled_loop(
    const int32_t *cell, size_t count, double numerator, double denominator, int64_t unreached,
    int64_t *row)
{
    if (denominator == 1) /* As a constant, it costs no division. */
        scale_durations(cell, count, numerator, 1, unreached, row);
    else
        scale_durations(cell, count, numerator, denominator, unreached, row);
    return 0;
}
AT_EVERY_LEVEL(
    read_scaled,
    (const int32_t *cell, size_t count, double numerator, double denominator, int64_t unreached,
     int64_t *row),
    (cell, count, numerator, denominator, unreached, row))

INLINE size_t add_lane_inverses_loop(
    const double *__restrict costs, size_t count, double offset, double *__restrict sums)
{
    for (size_t lane = 0; lane < count; lane++)
        sums[lane] += 1 / (costs[lane] + offset);
    return 0;
}
AT_EVERY_LEVEL(
    add_lane_inverses, (const double *costs, size_t count, double offset, double *sums),
    (costs, count, offset, sums))

#endif
