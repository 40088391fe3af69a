"""How the compiler has laid out the structs that Python reads or writes as NumPy records."""

from libc.string cimport memcpy

from journeys._core.base.types cimport Label, Window
from journeys._core.index.departures cimport Departure
from journeys._core.index.windows cimport Arc
from journeys._core.run.records cimport Booking, Branch, Figures, Sighting, Stop

cdef union Sample:
    Arc arc
    Booking booking
    Branch branch
    Departure departure
    Figures figures
    Label label
    Sighting sighting
    Stop stop
    Window window


def readings(bytes data):
    """For each struct by name: its size, and its fields if `data` were one."""
    cdef Sample sample
    data = data.ljust(sizeof(Sample), b"\0")
    memcpy(&sample, <const char*> data, sizeof(Sample))
    return {
        "Arc": (sizeof(Arc), sample.arc),
        "Booking": (sizeof(Booking), sample.booking),
        "Branch": (sizeof(Branch), sample.branch),
        "Departure": (sizeof(Departure), sample.departure),
        "Figures": (sizeof(Figures), sample.figures),
        "Label": (sizeof(Label), sample.label),
        "Sighting": (sizeof(Sighting), sample.sighting),
        "Stop": (sizeof(Stop), sample.stop),
        "Window": (sizeof(Window), sample.window),
    }
