"""Constructions, which return objects with claims, and the planners that choose among them."""

from kwise.constructions.spaces.bch_dual import bch_dual
from kwise.constructions.spaces.code_space import code_space
from kwise.constructions.spaces.naor_naor import naor_naor
from kwise.constructions.spaces.planners import biased, independent
from kwise.constructions.spaces.powering import powering
from kwise.constructions.spaces.uniform import even_weight, uniform
from kwise.constructions.spaces.weil_trace import weil_trace

__all__ = [
    "bch_dual",
    "biased",
    "code_space",
    "even_weight",
    "independent",
    "naor_naor",
    "powering",
    "uniform",
    "weil_trace",
]
