"""One power supply, shared by strips."""

from ._light.limit import MOST_MILLIAMPS, UNITS_IN_MA, Limit, current_units
from ._numbers import FULL, fraction, number, scaled

if False:  # For the type checker only.
    from ._light import Light


class Supply:
    """A current budget for several strips. Give it to each as its ``max_milliamps``::

        usb = Supply(450)
        left, right = Pixels(a, 60, max_milliamps=usb), Pixels(b, 60, max_milliamps=usb)

    :param milliamps: What they may draw together. It is also an attribute, to be read only.
    """

    is_shared = True  # Tells Linux that its strips need one lock: each may resend another's frame.

    def __init__(self, milliamps: float) -> None:
        self._budget = current_units(number("A Supply's milliamps", milliamps, 0, MOST_MILLIAMPS))
        self.milliamps = milliamps
        self._shares: list[_Share] = []

    def __repr__(self) -> str:
        return f"Supply({self.milliamps})"

    def connect(self, light: "Light") -> None:
        """Not public: set ``max_milliamps``."""
        if light.max_milliamps is not self:
            share = _Share(light, self._budget, self._shares)
            light.max_milliamps, light.limit, self._shares[:] = self, share, share.join()
            share.make_room(0)  # For its idle current.


class _Share(Limit):
    """A strip's limit, whose budget depends on the others. Currents are above idle, but `budget`.

    A figure is raised before a frame goes, and lowered after, so a Ctrl-C can only leave it high.
    """

    def __init__(self, light: "Light", budget: int, shares: "list[_Share]") -> None:
        super().__init__(light.chip, light.n, light.order)
        self.light, self.budget, self.shares = light, budget, shares
        self.wires = getattr(light.output, "wires", ())
        self.frame = bytearray(light.frame or light.sent)  # To send again, dimmer.
        lit = self.drawn(light.arrays, [light.sent])
        self.demand = lit  # What its frame would draw with no limit and no dimmer.
        self.latest = lit  # The most that it draws once its last frame has latched,
        self.held = lit  # and until then.

    def join(self) -> "list[_Share]":
        """The supply's strips, with this one in place of any whose pins it has taken."""
        shares, held, demand = [self], 0, 0
        for other in self._others():
            if other.wires and all(wire in self.wires for wire in other.wires):
                held, demand = held + other.held, demand + other.demand  # They may still be lit.
            else:
                shares.append(other)
        least, light = sum([share.idle for share in shares]), self.light
        if least > self.budget:
            raise ValueError(
                f"The Supply must be well over {least / UNITS_IN_MA:g}: {light.n}"
                + f" {light.chip.name} pixels draw {self.idle / UNITS_IN_MA:g} mA when dark"
                + (", on top of its other strips" if len(shares) > 1 else "")
            )
        self._may_draw(held)
        self.demand = max(self.demand, demand)
        return shares

    def _others(self) -> "list[_Share]":
        return [share for share in self.shares if share is not self and share.light.limit is share]

    def _spare(self) -> int:
        """The current left for light when every strip is dark."""
        return self.budget - sum([share.idle for share in self.shares])

    def _dimmer(self) -> int:
        return self.light.fine.gain if self.light.fine else FULL

    def _may_draw(self, current: int) -> None:
        self.held, self.latest = max(self.held, current), max(self.latest, current)

    def _fair(self) -> "tuple[int, int]":
        """The gain that is its due, before its dimmer, and what it then draws."""
        # Every strip is scaled alike, but a dimmer that is turned lower leaves current over.
        wanted, dimmer = self.demand, self._dimmer()
        for other in self._others():
            wanted += scaled(other.demand, fraction(other._dimmer(), dimmer))
        gain = fraction(self._spare(), wanted)
        return gain, scaled(scaled(self.demand, gain), dimmer)

    def make_room(self, needed: int) -> None:
        """A strip that the program is not showing would otherwise keep its share for ever."""
        others = self._others()
        if sum([other.latest for other in others]) + needed > self._spare():
            for other in others:
                other._step_down()

    def _step_down(self) -> None:
        gain, fair = self._fair()
        if self.latest > fair:
            self._write(self.light.render(self.frame, lambda demand: (gain, fair)))

    def grant(self, demand: int) -> "tuple[int, int]":
        self.demand = demand
        gain, fair = self._fair()
        self.make_room(fair if gain == FULL else fair - fair // 16)
        others, spare = self._others(), self._spare()
        for other in others:
            if other.held > other.latest and sum([each.held for each in others]) + fair > spare:
                other.light.wait()
                other.held = other.latest
        allowed = max(spare - sum([other.held for other in others]), 0)
        if others and gain < FULL:
            allowed = min(allowed, scaled(demand, gain))
        return min(gain, fraction(allowed, scaled(demand, self._dimmer()))), allowed

    def send(self, light: "Light", frame: bytearray) -> None:
        self.frame[:] = frame
        self.shares[:] = self.join()
        self._write(light.render(self.frame, self.grant))

    def _write(self, frames: "list[bytearray]") -> None:
        drawn = self.drawn(self.light.arrays, frames)
        self._may_draw(drawn)
        self.light.write(frames)
        self.latest = drawn
