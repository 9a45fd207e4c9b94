"""Offers of constructions that are built on other offers."""

from collections.abc import Callable
from typing import Any

from kwise.common.numbers import show
from kwise.constructions.offers import Offer
from kwise.objects.sample_space import SampleSpace


def composite(
    rows: int, construction: Callable[..., SampleSpace], *parts: Offer[Any], **numbers: int
) -> Offer[SampleSpace]:
    """An offer of this many rows. The parts are built only if it is chosen."""
    arguments = [part.label for part in parts] + [f"{name}={show(value)}" for name, value in numbers.items()]
    label = f"{construction.__name__}({', '.join(arguments)})"
    return Offer(rows, label, lambda: construction(*(part.build() for part in parts), **numbers))
