"""Gamma and white balance as a table for each channel.

No firmware can look bytes up in a table in C, but ulab can multiply and add. So where a short
polynomial in 16-bit integers stays within one level of the true curve, it is the curve, and the
table holds its values: every board, and Linux, then sends the same bytes.
"""

_UNIT = 1 << 14  # 1.0 in the polynomial's fixed point.
# The levels where a polynomial of 1 to 4 terms meets the curve. These serve gammas of 1.5 to 3.
_NODES = ((255,), (128, 255), (66, 168, 255), (36, 112, 200, 255))


def _fit(gamma: float, factor: float, levels: "tuple[int, ...]") -> "list[int]":
    """Coefficients, highest first, for a curve that is true at 0 and at `levels`."""
    terms = len(levels)
    xs = [level / 256 for level in levels]
    slopes = [factor * (level / 255) ** (gamma - 1) for level in levels]
    for span in range(1, terms):  # Newton's divided differences.
        for j in range(terms - 1, span - 1, -1):
            slopes[j] = (slopes[j] - slopes[j - 1]) / (xs[j] - xs[j - span])
    polynomial: list[float] = []
    for j in range(terms - 1, -1, -1):
        polynomial = [a - xs[j] * b for a, b in zip(polynomial + [slopes[j]], [0.0] + polynomial)]
    return [round(coefficient * _UNIT) for coefficient in polynomial]


def _tabulate(coefficients: "list[int]", gamma: float, factor: float) -> "bytearray | None":
    """The polynomial's values, or None if it overflows, falls or strays."""
    table = bytearray(256)
    for level in range(1, 256):
        value = 0
        for coefficient in coefficients:
            value += coefficient
            if max(abs(value), abs(coefficient)) >= 2 * _UNIT:
                return None
            value = value * level >> 8
        value = (value + 32) >> 6
        true = 255 * factor * (level / 255) ** gamma
        if not table[level - 1] <= value <= 255 or abs(value - true) >= 0.95:
            return None
        table[level] = value
    return table


def make_curves(
    gamma: float, factors: "list[float]"
) -> "tuple[list[bytearray], list[list[int]] | None] | None":
    """(A table for each channel, a polynomial for each or None), or None for no change."""
    if gamma == 1 and min(factors) == 1:
        return None
    for levels in _NODES:
        polynomials = [_fit(gamma, factor, levels) for factor in factors]
        tables = []
        for polynomial, factor in zip(polynomials, factors):
            table = _tabulate(polynomial, gamma, factor)
            if not table:
                break
            tables.append(table)
        else:
            return tables, polynomials
    return [
        bytearray(int(255 * factor * (level / 255) ** gamma + 0.5) for level in range(256))
        for factor in factors
    ], None
