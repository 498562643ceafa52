"""Reads columns of numbers that have a fixed width, digit by digit for all at once.

The values are exactly those that `int` and `float` give. Those take ten times as long, so they read only unusual text.
"""

import numpy as np
from numpy.typing import NDArray

from shelljoint.model.fe import Floats, Ints

Texts = NDArray[np.bytes_]
Characters = NDArray[np.uint8]

_REAL_WIDTH, _DECIMALS = 12, 5  # as in "-1.23456E+07"
_EXACT_POWERS = np.array([float(10**power) for power in range(23)])  # a double holds no higher one exactly


def integers(texts: Texts) -> Ints:
    """Return the values of fields with up to 18 characters.

    Raises:
        ValueError: one is not an integer.
    """
    characters = _by_place(texts)
    is_digit, is_blank = _is_digit(characters), characters == ord(" ")
    is_usual = (is_digit | is_blank).all() and is_digit[-1].all() and not (is_digit[:-1] & is_blank[1:]).any()
    if not is_usual:
        return texts.astype(np.int64)
    return _number(np.maximum(characters, ord("0")), np.int64).astype(np.int64, copy=False).reshape(texts.shape)


def reals(texts: Texts) -> Floats:
    """Return the values of fields that C has written with "%12.5E".

    Raises:
        ValueError: one is not a number.
    """
    characters = _by_place(texts)
    if len(characters) != _REAL_WIDTH:
        return texts.astype(float)
    sign, point, letter, exponent_sign = characters[[0, 2, 8, 9]]
    digits, exponent_digits = characters[[1, 3, 4, 5, 6, 7]], characters[10:]
    is_negative, is_small = sign == ord("-"), exponent_sign == ord("-")
    is_usual = (is_negative | (sign == ord(" "))) & (is_small | (exponent_sign == ord("+")))
    is_usual &= (point == ord(".")) & (letter == ord("E"))
    is_usual &= _is_digit(digits).all(axis=0) & _is_digit(exponent_digits).all(axis=0)

    # One division of two exact numbers is rounded as `float` rounds the text.
    shift = _DECIMALS - _number(exponent_digits, np.int16) * _signs(is_small)
    is_usual &= (shift >= 0) & (shift < len(_EXACT_POWERS))
    values = _number(digits, np.int32) / _EXACT_POWERS.take(shift, mode="clip")
    values *= _signs(is_negative)
    unusual = np.flatnonzero(~is_usual)
    values[unusual] = texts.flat[unusual].astype(float)
    return values.reshape(texts.shape)


def _by_place(texts: Texts) -> Characters:
    """Return the characters as (places, fields), so that each place lies together in memory."""
    return np.ascontiguousarray(texts.ravel().view(np.uint8).reshape(-1, texts.itemsize).T)


def _is_digit(characters: Characters) -> NDArray[np.bool_]:
    return (characters >= ord("0")) & (characters <= ord("9"))


def _signs(is_negative: NDArray[np.bool_]) -> NDArray[np.int8]:
    return 1 - 2 * is_negative.astype(np.int8)


def _number(digits: Characters, kind: type[np.signedinteger]) -> NDArray[np.signedinteger]:
    number = np.zeros(digits.shape[1], dtype=kind)
    for place in digits:
        number *= 10
        number += place - ord("0")
    return number
