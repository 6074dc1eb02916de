"""Gamma: a level from 0 to 255 becomes light, in 256ths of a level.

No firmware can look bytes up in a table in C, but ulab can multiply and add. So where it is close
enough, the curve is a short polynomial, and every board and Linux use the same one.
"""

from array import array

from .fixed import fraction, scaled

_WHITE = 255 * 256


def _power_table(thousandths: int, lowest: int = 0) -> "array[int]":
    """The true curve, from `lowest` up, to within 1/64 of a level."""
    table = array("H", bytes(512))
    light, rest = _WHITE, 128_000
    for level in range(255, max(lowest, 15) - 1, -1):
        table[level] = light
        # The slope of a power is gamma * light / level, taken halfway to the next level.
        fall, rest = divmod(light * thousandths + rest, level * 1000 + (thousandths - 1000) // 2)
        light = max(light - fall, 0)
    # That is too coarse near black, but a level of 1/17 has a known share of the light.
    share = fraction(table[15], _WHITE)
    for level in range(max(lowest, 1), 15):
        table[level] = scaled(table[17 * level], share)
    return table


def _nodes(thousandths: int, fine: bool) -> "tuple[int, ...] | None":
    """The levels at which a polynomial meets the curve, or None if none is close enough."""
    if thousandths >= 2000:
        return (54, 104, 170, 220, 255) if fine else (94, 190, 255)
    return None if fine or thousandths < 1000 else (18, 68, 140, 210, 255)


class Curve:
    """light = 4 * (level / 256) ** power * polynomial((level - centre) / 256), or else a table.

    :param fine: For dithering, which shows far smaller errors than rounding does.
    """

    def __init__(self, thousandths: int, fine: bool) -> None:
        self.power, rest = divmod(thousandths, 1000)
        self.coefficients: list[int] = []
        nodes = _nodes(thousandths, fine)
        # A long polynomial fits 16 bits only about the middle, which costs two more passes.
        self.centre = 128 if nodes and len(nodes) > 3 else 0
        self.table = None if nodes else _power_table(thousandths)
        if nodes:
            self._interpolate(nodes, _power_table(rest, nodes[0]))

    def _interpolate(self, nodes: "tuple[int, ...]", table: "array[int]") -> None:
        slopes = [table[node] * 16 for node in nodes]
        for _ in range(self.power):
            slopes = [slope + slope // 255 for slope in slopes]
        for span in range(1, len(nodes)):  # Newton's divided differences.
            for j in range(len(nodes) - 1, span - 1, -1):
                slopes[j] = (slopes[j] - slopes[j - 1]) * 256 // (nodes[j] - nodes[j - span])
        terms: list[int] = []
        for node, slope in reversed(list(zip(nodes, slopes))):
            terms = [
                a - ((node - self.centre) * b >> 8) for a, b in zip(terms + [slope], [0] + terms)
            ]
        self.coefficients = [(term + 32) >> 6 for term in terms]
        while self.light(255) != _WHITE:
            self.coefficients[-1] += 1 if self.light(255) < _WHITE else -1

    def light(self, level: int) -> int:
        if self.table:
            return self.table[level]
        value = 0
        for coefficient in self.coefficients:
            value = (value * (level - self.centre) >> 8) + coefficient
        for _ in range(self.power):
            value = value * level >> 8
        return value * 4
