"""Constructions, which return objects with claims, and the planners that choose among them."""

from kwise.constructions.extractors.circulant import circulant, dodis
from kwise.constructions.extractors.short_seed import f1_hash, f2_hash
from kwise.constructions.extractors.toeplitz import modified_toeplitz, toeplitz
from kwise.constructions.extractors.truncated_affine import truncated_affine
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
    "circulant",
    "code_space",
    "dodis",
    "even_weight",
    "f1_hash",
    "f2_hash",
    "independent",
    "modified_toeplitz",
    "naor_naor",
    "powering",
    "toeplitz",
    "truncated_affine",
    "uniform",
    "weil_trace",
]
