"""Gamma for a long strip.

No firmware can look bytes up in a table in C, but ulab can multiply and add. So where it is close
enough, the curve is a short polynomial, and every board and Linux use the same one.
"""

from array import array

if False:  # For the type checker only.
    from collections.abc import Callable, Sequence

_WHITE = 255 * 256


class Polynomial:
    """light = 4 * (level / 256) ** power * polynomial((level - centre) / 256)."""

    def __init__(self, power: int, nodes: "tuple[int, ...]", table: "Sequence[int]") -> None:
        """It meets `table`, the rest of the exponent, at the levels in `nodes`."""
        self.power = power
        # A long polynomial fits 16 bits only about the middle, which costs two more passes.
        self.centre = 128 if len(nodes) > 3 else 0
        slopes = [table[node] * 16 for node in nodes]
        for _ in range(power):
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
        while self._evaluate(255) != _WHITE:
            self.coefficients[-1] += 1 if self._evaluate(255) < _WHITE else -1

    def _evaluate(self, level: int) -> int:
        value = 0
        for coefficient in self.coefficients:
            value = (value * (level - self.centre) >> 8) + coefficient
        for _ in range(self.power):
            value = value * level >> 8
        return value * 4

    def table(self) -> "array[int]":
        return array("H", map(self._evaluate, range(256)))


def fit_polynomial(
    thousandths: int, fine: bool, power_table: "Callable[[int, int], Sequence[int]]"
) -> "Polynomial | None":
    """None if none is close enough."""
    nodes: tuple[int, ...]
    if thousandths >= 2000:
        nodes = (54, 104, 170, 220, 255) if fine else (94, 190, 255)
    elif fine or thousandths < 1000:
        return None
    else:
        nodes = (18, 68, 140, 210, 255)
    return Polynomial(thousandths // 1000, nodes, power_table(thousandths % 1000, nodes[0]))
