"""Confirm the witness of a saved finding without trusting the kernels that found it."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from kwise.common.errors import InputError
from kwise.common.numbers import show, to_fraction
from kwise.objects.claim import Claim, larger_is_better
from kwise.verify.engine.finding import Finding, Measurement, judge
from kwise.verify.engine.property import lookup
from kwise.verify.witnesses.tables import BadWitness, NotCheckable

__all__ = ["recheck"]


@dataclass(frozen=True)
class Recheck:
    """``confirmed`` means that the value is reached, not that nothing is worse."""

    outcome: Literal["confirmed", "wrong", "unchecked"]
    detail: str

    def __bool__(self) -> bool:
        raise TypeError('a recheck is not a truth value; test its outcome == "confirmed"')


def recheck(x: Any, finding: Finding | dict[str, Any]) -> Recheck:
    """Recompute what a finding's witness reaches on ``x``, in plain Python.

    The result's ``outcome`` is "confirmed", "wrong" or "unchecked", and its ``detail`` says why. A witness
    shows that a value is reached, not that it is the maximum; only a new search shows that.
    """
    saved = finding.to_json() if isinstance(finding, Finding) else finding
    checker = lookup(str(saved.get("property"))).recheck
    if checker is None or saved.get("witness") is None:
        return Recheck("unchecked", "the finding has no witness")
    if saved.get("confidence") is not None:
        return Recheck(
            "unchecked", f"its bounds are statistical; repeat the run with seed {saved.get('seed')}"
        )
    try:
        reached = checker(x, saved)
        problem = _contradiction(saved, reached)
    except NotCheckable as reason:
        return Recheck("unchecked", str(reason))
    except (BadWitness, InputError) as reason:
        problem = str(reason)
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, ZeroDivisionError):
        problem = "the witness is malformed, or is for other input"
    return (
        Recheck("wrong", problem) if problem else Recheck("confirmed", f"the witness reaches {show(reached)}")
    )


def _contradiction(saved: dict[str, Any], reached: Fraction | int) -> str | None:
    name = saved["property"]
    lower, upper, value = (
        None if saved[key] is None else to_fraction(saved[key], key) for key in ("lower", "upper", "value")
    )
    for stated in (upper if larger_is_better(name) else lower), value:
        if stated is not None and stated != reached:
            return f"the witness reaches {show(reached)}, not {show(stated)}"
    if lower is not None and upper is not None and not lower <= reached <= upper:
        return f"the witness reaches {show(reached)}, outside the stated bounds"
    claim = saved["claim"] and Claim(name, saved["k"], saved["claim"]["bound"])
    verdict = judge(Measurement(lower, upper, ""), claim, sampled=saved.get("seed") is not None)
    return (
        None
        if verdict == saved["verdict"]
        else f"its bounds give the verdict {verdict}, not {saved['verdict']}"
    )
