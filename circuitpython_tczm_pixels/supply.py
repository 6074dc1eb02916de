"""One power supply, shared by strips."""

from ._checks import number
from ._light.fixed import FULL, MOST_MILLIAMPS, current_units, fraction, scaled
from ._light.lock import RLock

if False:  # For the type checker only.
    from ._types import Load


class Supply:
    """A current budget for several strips. Give it to each as its ``max_milliamps``::

        usb = Supply(450)
        left, right = Pixels(a, 60, max_milliamps=usb), Pixels(b, 60, max_milliamps=usb)

    :param milliamps: What they may draw together. It is also an attribute, to be read only.
    """

    def __init__(self, milliamps: float) -> None:
        self._budget = current_units(number("A Supply's milliamps", milliamps, 0, MOST_MILLIAMPS))
        self.milliamps = milliamps
        self._loads: list[Load] = []
        self._lock = RLock()
        self._making_room = False

    def __repr__(self) -> str:
        return f"Supply({self.milliamps})"

    def _spare(self) -> int:
        """The current left for light when every strip is dark."""
        return self._budget - sum([load.idle for load in self._loads])

    def _join(self, load: "Load") -> None:
        with self._lock:
            others = self._loads[:]
            self._loads.append(load)
            if sum([other.peak for other in others]) > self._spare():
                self._make_room(others)

    def _leave(self, load: "Load") -> None:
        with self._lock:
            self._loads.remove(load)

    def _make_room(self, loads: "list[Load]") -> None:
        """A strip that the program is not showing would otherwise keep its share for ever."""
        self._making_room = True
        try:
            for load in loads:
                if load.peak:
                    load.resend()
        finally:
            self._making_room = False

    def _grant(self, load: "Load") -> "tuple[int, int]":
        """The share that `load` may have before its dimmer, and the most that it may draw."""
        if len(self._loads) == 1:
            spare = self._budget - load.idle
            return fraction(spare, load.demand), spare
        spare = max(self._spare(), 0)
        others = [other for other in self._loads if other is not load]
        # Every strip is scaled alike, but a dimmer that is turned lower leaves current over.
        wanted = load.demand
        for other in others:
            wanted += scaled(other.demand, fraction(other.dimmer, load.dimmer))
        scale = fraction(spare, wanted)
        fair = scaled(scaled(load.demand, scale), load.dimmer)
        if self._making_room:  # It only steps down, which is always safe.
            return scale, min(load.peak, fair)
        left = spare - sum([other.peak for other in others])
        if left < (fair if scale == FULL else fair - fair // 16):
            self._make_room(others)
        for other in others:
            if other.unlatched > other.peak and self._unlatched(others) + fair > spare:
                other.wait()
        return scale, max(spare - self._unlatched(others), 0)

    @staticmethod
    def _unlatched(loads: "list[Load]") -> int:
        return sum([load.unlatched for load in loads])
