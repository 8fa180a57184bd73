"""Why a message was not taken, and what follows from that."""

from typing import NamedTuple


class Failure(NamedTuple):
    cause: str
    """For the operator. It never has the other side's own words, which may quote the message."""
    final: bool = False
    """To send the message again would not help."""
    may_have_arrived: bool = False
    wait: float = 0.0
    """The seconds that the other side asked for."""
    pause: float = 0.0
    """If the fault is not this message's and no other would fare better: the seconds to send nothing."""


def doubled(seconds: float, tries: int, most: float) -> float:
    """The wait after so many tries in vain.

    >>> [doubled(1, tries, 300) for tries in (1, 2, 3, 9, 10, 10**6)]
    [1.0, 2.0, 4.0, 256.0, 300, 300]
    """
    return min(seconds * 2.0 ** min(tries - 1, 30), most)
