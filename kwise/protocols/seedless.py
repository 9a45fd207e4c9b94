"""Extractors without a seed. They work only if the input bits are independent."""

import numpy as np
from numpy.typing import ArrayLike

from kwise.algebra import matrices
from kwise.common.arrays import Bits
from kwise.common.errors import InputError
from kwise.common.numbers import to_integer

__all__ = ["parity", "von_neumann"]


def von_neumann(bits: ArrayLike) -> Bits:
    """The first bit of each pair whose bits differ.

    The output is exactly uniform if the pairs are independent and each is as likely 01 as 10, as it is for
    independent bits of one bias. Its length, and the time taken, depend on the input.

    >>> von_neumann([0, 1, 1, 1, 1, 0, 0, 0]).tolist()
    [0, 1]
    """
    first, second = _blocks(bits, 2).T
    kept: Bits = first[first != second]
    return kept


def parity(bits: ArrayLike, block_bits: int) -> Bits:
    """The parity of each block. ``bounds.parity_distance`` gives its distance from uniform.

    >>> parity([0, 1, 1, 1, 1, 1], block_bits=3).tolist()
    [0, 1]
    """
    parities: Bits = np.bitwise_xor.reduce(_blocks(bits, to_integer(block_bits, "block_bits")), axis=1)
    return parities


def _blocks(bits: ArrayLike, length: int) -> Bits:
    if isinstance(bits, bytes | bytearray | memoryview):
        bits = np.unpackbits(np.frombuffer(bits, np.uint8))
    checked = matrices.to_bits(bits, "the input", ndim=1)
    if checked.size % length:
        raise InputError(f"the input must be whole blocks of {length} bits, but it has {checked.size}")
    return checked.reshape(-1, length)
