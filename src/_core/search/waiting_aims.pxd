# What a search with a bound on each wait minimises. Against time, a late departure is EARLIEST.

cdef enum Aim:
    EARLIEST
    FEWEST
    FASTEST


cdef inline Aim aim_of(str unit) except *:
    return {"time": EARLIEST, "count": FEWEST, "span": FASTEST}[unit]
