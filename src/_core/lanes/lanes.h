/* A pass over cells of lanes, and the means to compile one for every instruction set. */

#ifndef JOURNEYS_LANES_H
#define JOURNEYS_LANES_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/compiler.h"

enum { BASELINE, AVX2, AVX512 };
enum { LINE = 64, WORDS = 8, AHEAD = 12, MANY = 254, NO_HOPS = 255 };

/* Some steps of a program (see index/steps.pxd), and the cells that they run on. */
typedef struct {
    const int32_t *steps;
    const void *times;
    int wide;
    size_t begin, end;
    int64_t start;     /* The earliest departure allowed. */
    char *cells;
    size_t stride;
    uint8_t *live;     /* By cell: whether it holds anything. If not, its lines are undefined. */
    char *blank;       /* What a cell is set to when it is first written. */
    int32_t nodes;
    int prefetching;
} Pass;
/* A step whose tail holds something. */
typedef struct { const char *tail; char *head; int32_t node; int64_t departure, arrival; } Move;
/* The lanes that first reached a node at one time. */
typedef struct { uint64_t lanes[WORDS]; int64_t time; int64_t node; } Event;

#define EACH(lane, count) KEEP_LOOP for (int lane = 0; lane < (int)(count); lane++)
#define EACH_BYTE(lane) KEEP_BYTE_LOOP for (int lane = 0; lane < LINE; lane++)

/* AT_EVERY_LEVEL defines name(level, ...) from name_loop(...). */
#define LISTED(...) __VA_ARGS__
#ifdef HAS_LEVELS
#include <immintrin.h>
#define FOR_AVX2 FOR("avx2,bmi,popcnt")
#define FOR_AVX512 FOR("avx512f,avx512bw,avx512dq,avx512vl")
INLINE int best_level(void)
{
    if (!CPU_HAS("avx2") || !CPU_HAS("bmi"))
        return BASELINE;
    return CPU_HAS("avx512bw") && CPU_HAS("avx512dq") && CPU_HAS("avx512vl") ? AVX512 : AVX2;
}
#define AT_EVERY_LEVEL(name, parameters, arguments)                                               \
    static size_t name##_baseline parameters { return name##_loop arguments; }                    \
    FOR_AVX2 static size_t name##_avx2 parameters { return name##_loop arguments; }               \
    FOR_AVX512 static size_t name##_avx512 parameters { return name##_loop arguments; }           \
    INLINE size_t name(int level, LISTED parameters)                                              \
    {                                                                                             \
        return (level == AVX512 ? name##_avx512 : level == AVX2 ? name##_avx2 : name##_baseline)  \
            arguments;                                                                            \
    }
#else
INLINE int best_level(void) { return BASELINE; }
#define AT_EVERY_LEVEL(name, parameters, arguments)                                               \
    static size_t name##_baseline parameters { return name##_loop arguments; }                    \
    INLINE size_t name(int level, LISTED parameters)                                              \
    {                                                                                             \
        (void)level;                                                                              \
        return name##_baseline arguments;                                                         \
    }
#endif

INLINE int64_t time_at(const Pass *pass, size_t place)
{
    const void *times = pass->times;
    return pass->wide ? ((const int64_t *)times)[place] : ((const int32_t *)times)[place];
}

INLINE void look_ahead(const Pass *pass, size_t step, size_t tail_bytes)
{
    const size_t tail = pass->steps[2 * step], head = pass->steps[2 * step + 1];
    for (size_t at = 0; at < tail_bytes; at += LINE)
        PREFETCH(pass->cells + tail * pass->stride + at);
    for (size_t at = 0; at < pass->stride; at += LINE)
        PREFETCH(pass->cells + head * pass->stride + at);
}

/* Takes the next step off the pass, and returns whether it has anything to carry. */
INLINE int take_step(Pass *pass, size_t tail_bytes, Move *move)
{
    const size_t step = pass->begin++;
    const size_t tail = pass->steps[2 * step], head = pass->steps[2 * step + 1];
    if (pass->prefetching && step + AHEAD < pass->end)
        look_ahead(pass, step + AHEAD, tail_bytes);
    move->departure = time_at(pass, 2 * step);
    if (UNLIKELY(!pass->live[tail] || move->departure < pass->start))
        return 0;
    move->arrival = time_at(pass, 2 * step + 1);
    move->tail = pass->cells + tail * pass->stride;
    move->head = pass->cells + head * pass->stride;
    move->node = (int32_t)head;
    if (UNLIKELY(!pass->live[head])) {
        pass->live[head] = 1;
        for (size_t at = 0; at < pass->stride; at += LINE)
            memcpy(move->head + at, pass->blank + at, LINE);
    }
    return 1;
}

#define EACH_MOVE(move, tail_bytes) \
    for (Move move; pass.begin < pass.end;) if (take_step(&pass, tail_bytes, &move))

#endif
