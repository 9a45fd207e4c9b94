"""Hash families: tables read as a function for each key."""

from collections.abc import Callable

from kwise.common.numbers import show, to_integer
from kwise.objects.table import Table


class HashFamily(Table):
    """``size`` equally likely functions from ``length`` inputs to ``levels`` outputs.

    ``family[key, x]`` is the hash of x under that key.
    """

    @property
    def key_bits(self) -> int:
        """The bits that it takes to name a key."""
        return (self.size - 1).bit_length()

    @property
    def summary(self) -> str:
        return f"{show(self.size)} keys, {show(self.length)} inputs, {show(self.levels)} outputs"

    @staticmethod
    def from_callable(hash: Callable[[int, int], int], size: int, length: int, levels: int) -> "HashFamily":
        """The family ``hash(key, x)``: keys below ``size``, x below ``length``, values below ``levels``.

        >>> HashFamily.from_callable(lambda key, x: (key // 5 * x + key) % 5, 25, 5, 5)[7, 2]
        4
        """
        return _CallableFamily(hash, size, length, levels)


class SizedFamily(HashFamily):
    """A family whose three dimensions are cheap to hold as integers."""

    def __init__(self, size: int, length: int, levels: int) -> None:
        self._shape = (
            to_integer(size, "size"),
            to_integer(length, "length"),
            to_integer(levels, "levels", least=2),
        )

    @property
    def size(self) -> int:
        return self._shape[0]

    @property
    def length(self) -> int:
        return self._shape[1]

    @property
    def levels(self) -> int:
        return self._shape[2]


class _CallableFamily(SizedFamily):
    def __init__(self, hash: Callable[[int, int], int], size: int, length: int, levels: int) -> None:
        super().__init__(size, length, levels)
        self._hash = hash

    def _entry(self, seed: int, column: int) -> int:
        return to_integer(self._hash(seed, column), "a hash value", 0, self.levels - 1)
