# Where a body is at any time, in kilometres and seconds, in a frame that turns with the Earth.

cdef enum:
    ORDER = 8  # Positions come from the polynomial through so many knots.


cdef struct Point:
    double x
    double y
    double z


# A satellite has knots at even times. A station has one, and a horizon.
cdef struct Body:
    const Point* knots
    Py_ssize_t count
    double first  # The time of the first knot.
    double spacing  # 0 for a station.
    double speed  # It is never faster.
    Point up
    double sine  # Of the least elevation.


# A body with the polynomial that it last needed, in Newton's form.
cdef struct Follower:
    const Body* body
    Py_ssize_t base
    Point[ORDER] terms


cdef inline Point minus(Point a, Point b) noexcept nogil:
    return Point(a.x - b.x, a.y - b.y, a.z - b.z)


cdef inline Point plus_times(Point a, double factor, Point b) noexcept nogil:
    return Point(a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z)


cdef inline double dot(Point a, Point b) noexcept nogil:
    return a.x * b.x + a.y * b.y + a.z * b.z


cdef inline void fit(Follower* follower, Py_ssize_t base) noexcept nogil:
    cdef int level, k
    cdef double factor = 1
    cdef Point* terms = follower.terms
    for k in range(ORDER):
        terms[k] = follower.body.knots[base + k]
    for level in range(1, ORDER):
        for k in range(ORDER - 1, level - 1, -1):
            terms[k] = minus(terms[k], terms[k - 1])
    for level in range(2, ORDER):
        factor /= level
        terms[level] = plus_times(Point(0, 0, 0), factor, terms[level])
    follower.base = base


cdef inline Point position(Follower* follower, double time) noexcept nogil:
    cdef const Body* body = follower.body
    if body.spacing == 0:
        return body.knots[0]
    cdef double x = (time - body.first) / body.spacing
    cdef Py_ssize_t knot = <Py_ssize_t> x
    if x == knot:
        return body.knots[knot]
    cdef Py_ssize_t base = min(max(knot + 1 - ORDER // 2, 0), body.count - ORDER)
    if base != follower.base:
        fit(follower, base)
    cdef Point point = follower.terms[ORDER - 1]
    cdef int k
    x -= base
    for k in range(ORDER - 2, -1, -1):
        point = plus_times(follower.terms[k], x - k, point)
    return point
