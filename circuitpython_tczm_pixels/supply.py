"""One power supply, shared by strips."""

from ._light.max_milliamps import MOST_MILLIAMPS, UNITS_IN_MA, Limit, current_units
from ._numbers import FULL, column_sums, fraction, number, scaled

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
        budget = number("A Supply's milliamps", milliamps, 0, MOST_MILLIAMPS)
        self.milliamps = milliamps
        self._pool = _Pool(current_units(budget))

    def __repr__(self) -> str:
        return f"Supply({self.milliamps})"

    def connect(self, light: "Light") -> "Limit | None":
        """The limit for a strip's Light. Not public: set ``max_milliamps``."""
        return light.limit if light.max_milliamps is self else self._pool.add(light)


class _Pool:
    """The strips on a supply, and who gets how much. Currents are above idle, but the budget."""

    def __init__(self, budget: int) -> None:
        self.budget = budget
        self.shares: list[_Share] = []
        self._is_making_room = False

    def spare(self) -> int:
        """The current left for light when every strip is dark."""
        return self.budget - sum([share.idle for share in self.shares])

    def add(self, light: "Light") -> "_Share":
        share = _Share(light, self)
        self._forget_leavers(share)
        if self.spare() < share.idle:
            least = (self.budget - self.spare() + share.idle) / UNITS_IN_MA
            raise ValueError(
                f"The Supply must be at least {least:g}: {light.n} dark {light.chip.name} pixels"
                + f" draw {share.idle / UNITS_IN_MA:g} mA"
                + (", on top of its other strips" if self.shares else "")
            )
        others = self.shares[:]
        self.shares.append(share)
        if sum([other.peak for other in others]) > self.spare():
            self._make_room(others)
        return share

    def _forget_leavers(self, newest: "_Share") -> None:
        for share in self.shares[:]:
            # On Linux a program can lose a strip, and make another on the same pins.
            successor = getattr(share.light.output, "successor", None)
            if successor or share.light.limit is not share:
                self.shares.remove(share)
            for heir in self.shares + [newest] if successor else ():
                if heir.light.output is successor:  # The pixels may still be lit.
                    heir.peak = max(heir.peak, share.peak)

    def _make_room(self, shares: "list[_Share]") -> None:
        """A strip that the program is not showing would otherwise keep its share for ever."""
        self._is_making_room = True
        try:
            for share in shares:
                if share.peak:
                    share.light.render()
        finally:
            self._is_making_room = False

    def divide(self, share: "_Share") -> "tuple[int, int]":
        """The gain that `share` may have before its dimmer, and the most that it may draw."""
        if not self._is_making_room:
            self._forget_leavers(share)
        spare, dimmer = self.spare(), share.light.dimmer_gain
        others = [other for other in self.shares if other is not share]
        # Every strip is scaled alike, but a dimmer that is turned lower leaves current over.
        wanted = share.demand
        for other in others:
            wanted += scaled(other.demand, fraction(other.light.dimmer_gain, dimmer))
        gain = fraction(spare, wanted)
        fair = scaled(scaled(share.demand, gain), dimmer)
        if self._is_making_room:  # It only steps down, which is always safe.
            return gain, min(share.peak, fair)
        left = spare - sum([other.peak for other in others])
        if left < (fair if gain == FULL else fair - fair // 16):
            self._make_room(others)
        for other in others:
            if other.unlatched > other.peak and _still_drawn(others) + fair > spare:
                other.light.wait()
                other.unlatched = 0
        return gain, max(spare - _still_drawn(others), 0)


def _still_drawn(shares: "list[_Share]") -> int:
    return sum([max(share.peak, share.unlatched) for share in shares])


class _Share(Limit):
    """A strip's limit, whose budget depends on the others."""

    demand = 0  # What its frame would draw with no limit and no dimmer.
    unlatched = 0  # The most that its earlier frames draw, until the last has latched.

    def __init__(self, light: "Light", pool: _Pool) -> None:
        super().__init__(light.chip, light.n, light.order)
        self.light, self._pool = light, pool
        self.demand = self.peak = self.drawn(column_sums(light.sent, len(self.columns)))

    def grant(self, demand: int) -> int:
        self.demand = demand
        gain, self.allowed = self._pool.divide(self)
        self.unlatched = max(self.unlatched, self.peak)
        if gain < FULL and len(self._pool.shares) > 1 and not self.light.keeps_fractions:
            self.allowed = min(self.allowed, scaled(demand, gain))
        return min(gain, fraction(self.allowed, scaled(demand, self.light.dimmer_gain) + 3))
