"""Families of nested pairs of codes (Tsurumaru and Hayashi, Definitions 12 and 13)."""

from __future__ import annotations

from collections.abc import Iterable

from numpy.typing import ArrayLike

from kwise.algebra.codes import LinearCode, require_nested, to_code
from kwise.common.numbers import Epsilon, show
from kwise.objects.code_family import CodeFamily, ListedFamily
from kwise.objects.constructed import Constructed


class CodePairFamily(Constructed):
    """A random pair ``family[seed] = (code, subcode)``. Its universality counts the words between the two.

    Build one with `from_pairs` or ``constructions.permuted_pair``.

    >>> family = CodePairFamily.from_pairs([([[1, 1, 0], [0, 1, 1]], [[1, 0, 1]])])
    >>> family.dual()[0]
    (<[3, 2] code>, <[3, 1] code>)
    """

    def __init__(self, codes: CodeFamily, subcodes: CodeFamily) -> None:
        self.codes, self.subcodes = codes, subcodes
        self.length, self.size = codes.length, codes.size

    @staticmethod
    def from_pairs(
        pairs: Iterable[tuple[LinearCode | ArrayLike, LinearCode | ArrayLike]],
        weights: Iterable[Epsilon] | None = None,
    ) -> CodePairFamily:
        """These pairs, the larger code first, with probabilities in proportion to the ``weights``."""
        members = [(to_code(code), to_code(subcode)) for code, subcode in pairs]
        for code, subcode in members:
            require_nested(code, subcode)
        shares = None if weights is None else list(weights)
        return CodePairFamily(*(ListedFamily([pair[side] for pair in members], shares) for side in (0, 1)))

    def __getitem__(self, seed: int) -> tuple[LinearCode, LinearCode]:
        return self.codes[seed], self.subcodes[seed]

    @property
    def summary(self) -> str:
        return f"{show(self.codes.run_count)} pairs of codes of length {show(self.length)}"

    def dual(self) -> CodePairFamily:
        """The duals, of which the subcode's is the larger."""
        return CodePairFamily(self.subcodes.dual(), self.codes.dual())
