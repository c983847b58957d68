"""Arithmetic as GHC does it, where Python would raise an exception, round otherwise or not overflow."""

import math
from array import array
from collections.abc import Callable

from qtlang.runtime.values import Failure, Value, linked

_SINGLE = array("f", [0.0])
_HALF = 1 << 63


def wrap(number: int) -> int:
    if -0x8000_0000_0000_0000 <= number <= 0x7FFF_FFFF_FFFF_FFFF:
        return number
    return (number + _HALF & 0xFFFF_FFFF_FFFF_FFFF) - _HALF


def bounded(number: int) -> int:
    if number >= _HALF:
        raise Failure("arithmetic overflow")
    return number


def quot(a: int, b: int) -> int:
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def rem(a: int, b: int) -> int:
    return a - b * quot(a, b)


def shift_count(count: int) -> int:
    if count < 0:
        raise Failure("arithmetic overflow")
    return count


def single(number: float) -> float:
    """The nearest number of 32 bits."""
    _SINGLE[0] = number
    return _SINGLE[0]


def divide_by_zero(a: float, zero: float) -> float:
    return a * math.copysign(math.inf, zero)


def ratio_to_double(numerator: int, denominator: int) -> float:
    try:
        return numerator / denominator
    except (OverflowError, ZeroDivisionError):
        if not numerator:
            return math.nan
        return -math.inf if (numerator < 0) != (denominator < 0) else math.inf


def ratio_to_float(numerator: int, denominator: int) -> float:
    """Rounds to an odd last bit first, since rounding twice to the nearest can land on the wrong side of a half."""
    nearest = ratio_to_double(numerator, denominator)
    if not nearest or not math.isfinite(nearest):
        return nearest
    scale = 40 - math.frexp(nearest)[1]
    kept, rest = divmod(abs(numerator) << max(scale, 0), abs(denominator) << max(-scale, 0))
    return single(math.copysign(math.ldexp(kept | bool(rest), -max(scale, -200)), nearest))


def encode(mantissa: int, exponent: int, convert: Callable[[int, int], float]) -> float:
    exponent = max(-1200 - mantissa.bit_length(), min(exponent, 1200))
    return convert(mantissa << max(exponent, 0), 1 << max(-exponent, 0))


def decode(number: float, digits: int, largest_exponent: int) -> Value:
    if math.isfinite(number):
        fraction, exponent = math.frexp(number)
    else:
        fraction, exponent = (-0.75 if math.isnan(number) else math.copysign(0.5, number)), largest_exponent + 1
    return (0, int(math.ldexp(fraction, digits)), exponent - digits) if number else (0, 0, 0)


def whole(number: float, rounding: Callable[[float], int]) -> int:
    """An infinity or a NaN counts as the huge number that its bits spell."""
    if math.isfinite(number):
        return rounding(number)
    _, mantissa, exponent = decode(number, 53, 1024)
    return int(mantissa << exponent)


def shortest_digits(number: float, precision: int, least_exponent: int) -> Value:
    """The fewest digits that lie strictly nearer to the number than to its neighbours (Steele and White).

    Python's `repr` also accepts a tie, and so prints 1e23 where GHC prints 9.999999999999999e22.
    """
    if not number:
        return 0, linked([0]), 0
    number = abs(number)
    exponent = max(math.frexp(number)[1], least_exponent) - precision
    mantissa = int(math.ldexp(number, -exponent))
    # The number is rest / unit, and halfway to its neighbours is `above` and `below` in the same measure.
    uneven = mantissa == 1 << precision - 1 and exponent > least_exponent - precision
    up, down = 1 << max(exponent, 0), 1 << max(-exponent, 0)
    rest, unit, above, below = 4 * mantissa * up, 4 * down, 2 * up, up if uneven else 2 * up
    point = math.floor(math.log10(number)) - 1
    if point < 0:
        rest, above, below = (each * 10**-point for each in (rest, above, below))
    else:
        unit *= 10**point
    while rest + above > unit:
        unit, point = unit * 10, point + 1
    digits: list[int] = []
    while True:
        digit, rest = divmod(rest * 10, unit)
        above, below = above * 10, below * 10
        low, high = rest < below, rest + above > unit
        if low or high:
            return 0, linked([*digits, digit + (high and (not low or 2 * rest >= unit))]), point
        digits.append(digit)


def power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0 and not exponent.is_integer():
            return math.nan
        return math.copysign(math.inf, base) if exponent % 2 == 1 else math.inf


def elementary(name: str) -> Callable[[float], float]:
    """A function of `math` that answers with an infinity or a NaN where that one raises."""
    function: Callable[[float], float] = getattr(math, name)
    poles = {"log": {0.0: -math.inf}, "atanh": {1.0: math.inf, -1.0: -math.inf}}.get(name, {})

    def total(number: float) -> float:
        try:
            return function(number)
        except OverflowError:
            return math.copysign(math.inf, number) if name == "sinh" else math.inf
        except ValueError:
            return poles.get(number, math.nan)

    return total
