"""Verifiers, which measure an object without knowing the theorem behind it."""

from kwise.verify.advantage import advantage
from kwise.verify.asu import asu
from kwise.verify.bias import bias
from kwise.verify.certificate import Certificate, certificate
from kwise.verify.claims import claims
from kwise.verify.deception import counter_deception, deception
from kwise.verify.decoding_error import decoding_error
from kwise.verify.decorrelation import decorrelation
from kwise.verify.distance import distance
from kwise.verify.engine.finding import Finding, Report, Verdict
from kwise.verify.extractor_distance import extractor_distance
from kwise.verify.independence import independence
from kwise.verify.large_sets import large_set, systematic
from kwise.verify.nonlinearity import algebraic_degree, nonlinearity
from kwise.verify.quantum import QuantumSource, trace_distance
from kwise.verify.recheck import recheck
from kwise.verify.resilience import correlation_immunity, resilience
from kwise.verify.resilience_order import correlation_immunity_order, resilience_order
from kwise.verify.samples_needed import samples_needed
from kwise.verify.sources import Source
from kwise.verify.strength import strength
from kwise.verify.strong_independence import strong_independence
from kwise.verify.universality import dual_universality, squared_bias, universality
from kwise.verify.weights import weights

__all__ = [
    "Certificate",
    "Finding",
    "QuantumSource",
    "Report",
    "Source",
    "Verdict",
    "advantage",
    "algebraic_degree",
    "asu",
    "bias",
    "certificate",
    "claims",
    "correlation_immunity",
    "correlation_immunity_order",
    "counter_deception",
    "deception",
    "decoding_error",
    "decorrelation",
    "distance",
    "dual_universality",
    "extractor_distance",
    "independence",
    "large_set",
    "nonlinearity",
    "recheck",
    "resilience",
    "resilience_order",
    "samples_needed",
    "squared_bias",
    "strength",
    "strong_independence",
    "systematic",
    "trace_distance",
    "universality",
    "weights",
]
