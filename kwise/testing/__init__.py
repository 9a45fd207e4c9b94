"""Hypothesis strategies and assertions for your own tests."""

from kwise.testing.assertions import (
    assert_asu,
    assert_biased,
    assert_claims,
    assert_independent,
    assert_resilient,
    assert_strength,
    assert_universal,
)

__all__ = [
    "assert_asu",
    "assert_biased",
    "assert_claims",
    "assert_independent",
    "assert_resilient",
    "assert_strength",
    "assert_universal",
]
