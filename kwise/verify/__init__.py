"""Verifiers, which measure an object without knowing the theorem behind it."""

from kwise.verify.advantage import advantage
from kwise.verify.asu import asu
from kwise.verify.bias import bias
from kwise.verify.claims import claims
from kwise.verify.deception import counter_deception, deception
from kwise.verify.decoding_error import decoding_error
from kwise.verify.decorrelation import decorrelation
from kwise.verify.distance import distance
from kwise.verify.engine.finding import Finding, Report, Verdict
from kwise.verify.extractor_distance import extractor_distance
from kwise.verify.independence import independence
from kwise.verify.quantum import QuantumSource, trace_distance
from kwise.verify.recheck import recheck
from kwise.verify.samples_needed import samples_needed
from kwise.verify.sources import Source
from kwise.verify.strength import strength
from kwise.verify.strong_independence import strong_independence
from kwise.verify.universality import dual_universality, squared_bias, universality
from kwise.verify.weights import weights

__all__ = [
    "Finding",
    "QuantumSource",
    "Report",
    "Source",
    "Verdict",
    "advantage",
    "asu",
    "bias",
    "claims",
    "counter_deception",
    "deception",
    "decoding_error",
    "decorrelation",
    "distance",
    "dual_universality",
    "extractor_distance",
    "independence",
    "recheck",
    "samples_needed",
    "squared_bias",
    "strength",
    "strong_independence",
    "trace_distance",
    "universality",
    "weights",
]
