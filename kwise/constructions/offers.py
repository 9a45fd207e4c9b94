"""How constructions bid for a planner's request, and how the smallest bid is chosen."""

import copy
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from kwise.common.discovery import import_all
from kwise.common.errors import NoConstructionError
from kwise.common.numbers import show
from kwise.objects.constructed import Constructed, Plan, Recipe, RunnerUp

Built = TypeVar("Built", bound=Constructed, covariant=True)
Chosen = TypeVar("Chosen", bound=Constructed)
Bidder = TypeVar("Bidder", bound=Callable[..., Iterable["Offer[Any]"]])

_BIDDERS: defaultdict[str, list[Callable[..., Iterable["Offer[Any]"]]]] = defaultdict(list)


@dataclass(frozen=True)
class Offer(Generic[Built]):
    """An object that meets a request, not yet built, and its number of rows or keys."""

    size: int
    label: str
    build: Callable[[], Built]


def offer(size: int, construction: Callable[..., Chosen], **arguments: Any) -> Offer[Chosen]:
    return Offer(size, str(Recipe(construction.__name__, arguments)), lambda: construction(**arguments))


def offers_for(request: str) -> Callable[[Bidder], Bidder]:
    """Register a generator of offers. It is called with the planner's arguments, already validated."""

    def register(bidder: Bidder) -> Bidder:
        _BIDDERS[request].append(bidder)
        return bidder

    return register


def gather(request: str, *arguments: Any) -> list[Offer[Any]]:
    """Every offer for a request, smallest first."""
    import_all("kwise.constructions")
    offers = [bid for bidder in _BIDDERS[request] for bid in bidder(*arguments)]
    # Among equals the shortest recipe wins, whatever the order of import.
    return sorted(offers, key=lambda bid: (bid.size, len(bid.label), bid.label))


def choose(offers: list[Offer[Chosen]], need: str, lower_bound: tuple[int, str] | None = None) -> Chosen:
    """Build the first offer and attach the plan. ``lower_bound`` is a size and its source."""
    if not offers:
        raise NoConstructionError(f"no construction known here guarantees {need}")
    best, *others = offers
    built = copy.copy(best.build())
    size, source = lower_bound or (None, None)
    built.plan = Plan(
        f"{best.label}, of size {show(best.size)}, is the smallest construction here that guarantees {need}",
        tuple(RunnerUp(other.label, other.size) for other in others[:5]),
        size,
        source,
    )
    return built
