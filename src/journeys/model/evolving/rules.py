"""The options that say how rows are to be understood."""

from dataclasses import dataclass

from journeys.base.errors import require_choice, require_flag


@dataclass(frozen=True)
class Rules:
    """The arguments of `EvolvingGraph` with the same names."""

    directed: bool
    crossing: str
    closed: str
    volatile: bool

    @classmethod
    def check(cls, directed: bool, crossing: str, closed: str, volatile: bool) -> "Rules":
        """Rules from what the user gave."""
        require_flag("directed", directed)
        require_choice("crossing", crossing, ("whole", "departure"))
        require_choice("closed", closed, ("both", "left"))
        require_flag("volatile", volatile)
        return cls(bool(directed), crossing, closed, bool(volatile))
