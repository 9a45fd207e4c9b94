"""Claims that many spaces share, and what a space's claims guarantee."""

from fractions import Fraction

from kwise.objects.claim import Claim
from kwise.objects.sample_space import SampleSpace


def exact_independence(k: int, source: str) -> tuple[Claim, ...]:
    strength = Claim("strength", None, k, source)
    return (Claim("independence", k, 0, source), strength) if k else (strength,)


def independence_from_bias(bias: Fraction, k: int, source: str) -> Claim:
    """A pattern's error is the mean over 2^k parities of its columns, of which the empty one adds nothing."""
    return Claim("independence", k, (1 - Fraction(1, 1 << k)) * bias, source)


def claimed_bias(space: SampleSpace) -> Fraction | None:
    return min((claim.bound for claim in space.claims if claim.property == "bias"), default=None)


def claimed_strength(space: SampleSpace) -> int | None:
    return max((int(claim.bound) for claim in space.claims if claim.property == "strength"), default=None)
