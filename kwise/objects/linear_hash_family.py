"""Families of linear maps over GF(2)."""

from abc import abstractmethod

from kwise.algebra import matrices
from kwise.common.arrays import Bits
from kwise.common.numbers import show, to_integer
from kwise.objects.hash_family import HashFamily


class LinearHashFamily(HashFamily):
    """A matrix of ``outputs`` x ``inputs`` bits for each seed of ``seed_bits`` bits.

    As a table, bit i of a seed, a column or a symbol is bit i of the seed, the input or the output.
    """

    affine_in_seed = False
    """Whether ``matrix(seed)`` is affine over GF(2) in the seed's bits, so that verifiers may use ranks.

    They test it on every seed if there are at most 1024. Beyond that they take it on trust, and say so.
    """

    def __init__(self, inputs: int, outputs: int, seed_bits: int) -> None:
        self.inputs = to_integer(inputs, "inputs")
        self.outputs = to_integer(outputs, "outputs")
        self.seed_bits = to_integer(seed_bits, "seed_bits", least=0)

    @abstractmethod
    def matrix(self, seed: int) -> Bits:
        """The matrix T of this seed: the hash of x is T x."""

    @property
    def size(self) -> int:
        return 1 << self.seed_bits

    @property
    def length(self) -> int:
        return 1 << self.inputs

    @property
    def levels(self) -> int:
        return 1 << self.outputs

    @property
    def summary(self) -> str:
        return f"{show(self.inputs)} bits in, {show(self.outputs)} bits out, {show(self.seed_bits)} seed bits"

    def _entry(self, seed: int, column: int) -> int:
        rows = matrices.to_ints(self.matrix(seed))
        return sum(((row & column).bit_count() & 1) << bit for bit, row in enumerate(rows))
