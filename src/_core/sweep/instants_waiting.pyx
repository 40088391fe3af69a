"""Foremost journeys over instants with a bound on each wait, in one pass.

A cell holds for how many grains from the start it can send. A message that comes back renews that,
so the program must have been compiled with its returns. Whenever every other cell has run out, the
pass skips to the source's next leg, unless there are several seeds.
"""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport NONE, UNREACHED, Query
from journeys._core.index.steps cimport (
    Grains, Step, Stretch, arrival_of, ends_of, grains_before, in_ticks,
)
from journeys._core.sweep.instants cimport Sweep

cdef enum:
    BLOCK = 64  # Steps between two looks at whether anything is still under way.


cdef class WaitingSweep(Sweep):
    """The earliest arrival at each node. With `at_once`, the first leg leaves at the start."""

    cdef uint64_t* life
    cdef int64_t max_wait, longest_delay, start
    cdef int32_t source
    cdef bint at_once

    def __cinit__(self, _, int64_t max_wait, bint at_once, int64_t longest_delay):
        self.max_wait = min(max_wait // self.program.grain, self.program.always - 1)
        self.longest_delay = longest_delay // self.program.grain
        self.at_once = at_once
        self.life = <uint64_t*> allocate(self.program.cells, sizeof(uint64_t))

    def __dealloc__(self):
        free(self.life)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Stretch stretch = self.prepare(query)
        cdef Py_ssize_t end, step = stretch.begin
        cdef Py_ssize_t silent = min(self.program.last_read[query.source] + 1, stretch.end)
        cdef int64_t until = -self.program.always  # No cell but the source can send after this.
        cdef uint64_t life = self.program.always
        cdef bint skips = self.at_once or self.seed_count == 1
        self.start, self.source = stretch.start, query.source
        memset(self.life, 0, self.program.cells * sizeof(uint64_t))
        if self.at_once:
            life = grains_before(&self.program, query.start + 1) - self.start
            until, silent = self.start, 0
        for seed in range(self.seed_count):
            self.life[self.seeds[seed].node] = life
        while step < stretch.end:
            if skips and arrival_of(&self.program, step) - self.longest_delay > until:
                step = next_read(self.program.steps, step, silent, query.source)
                if step >= silent:
                    break
            end = min(step + BLOCK, stretch.end)
            if self.trace_steps(step, end) if query.tracing else self.run_steps(step, end):
                until = arrival_of(&self.program, end - 1) + self.max_wait
            self.spend(BLOCK // 4)
            step = end
            if query.target != NONE and self.value[query.target] != UNREACHED:
                break
        for seed in range(self.seed_count):
            self.value[self.seeds[seed].node] = query.start
        return 0

    cdef int run_steps(self, Py_ssize_t begin, Py_ssize_t end) noexcept nogil:
        if self.program.wide:
            return spread(self, <const int64_t*> self.program.times, begin, end)
        return spread(self, <const int32_t*> self.program.times, begin, end)

    cdef int trace_steps(self, Py_ssize_t begin, Py_ssize_t end) except -1 nogil:
        cdef Py_ssize_t step
        cdef int32_t head, label
        cdef uint64_t before
        cdef bint sent = False
        for step in range(begin, end):
            head = self.program.steps[step].head
            before = self.life[head]
            sent |= self.run_steps(step, step + 1)
            if self.life[head] != before:
                label = self.pass_label(step)
                if head < self.nodes and before == 0:
                    self.best[head] = label
        return sent


cdef inline bint spread(
    WaitingSweep self, const Grains* times, Py_ssize_t begin, Py_ssize_t end
) noexcept nogil:
    # Whether anything was sent. A mask stands for that branch, which could not be predicted.
    cdef const Step* steps = self.program.steps
    cdef uint64_t* life = self.life
    cdef uint64_t before, offer, sent = 0, start = self.start, renewal = self.max_wait + 1 - start
    cdef size_t nodes = self.nodes
    cdef Py_ssize_t step
    for step in range(begin, end):
        tail, head = ends_of(steps + step)
        if head >= nodes:
            life[head] = life[tail]
            sent |= tail == <size_t> self.source
            continue
        # A departure before the start wraps round, to a span that no cell has.
        offer = (times[2 * step + 1] + renewal) & -<uint64_t> (times[2 * step] - start < life[tail])
        before = life[head]
        life[head] = max(before, offer)
        sent |= offer
        if offer & -<uint64_t> (before == 0):
            self.value[head] = in_ticks(&self.program, times[2 * step + 1])
    return sent != 0


cdef inline Py_ssize_t next_read(
    const Step* steps, Py_ssize_t step, Py_ssize_t end, int32_t cell
) noexcept nogil:
    # Whole blocks first, which the compiler vectorises.
    cdef Py_ssize_t offset
    cdef int32_t found = 0
    while step + BLOCK <= end:
        for offset in range(BLOCK):
            found |= steps[step + offset].tail == cell
        if found:
            break
        step += BLOCK
    while step < end and steps[step].tail != cell:
        step += 1
    return step
