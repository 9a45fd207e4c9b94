"""The theorems as functions, numeric and symbolic."""

from kwise.bounds.decoding import (
    gallager_e0,
    log2_decoding_error,
    log2_reliability_error,
    log2_type_counting_error,
    log2_weight_error,
    reliability,
)
from kwise.bounds.extraction import extractable_bits, extraction_error, parity_distance, required_min_entropy
from kwise.bounds.secrecy import (
    DeltaBiasedSecrecy,
    Secrecy,
    delta_biased_sacrifice,
    delta_biased_secrecy,
    phase_error_secrecy,
    qkd_sacrifice,
    qkd_secrecy,
    wiretap_sacrifice,
    wiretap_secrecy,
)
from kwise.bounds.space_sizes import rao
from kwise.bounds.universality import (
    dual_universality,
    family_bias,
    least_universality,
    log2_dual_hashing_distance,
)

__all__ = [
    "DeltaBiasedSecrecy",
    "Secrecy",
    "delta_biased_sacrifice",
    "delta_biased_secrecy",
    "dual_universality",
    "extractable_bits",
    "extraction_error",
    "family_bias",
    "gallager_e0",
    "least_universality",
    "log2_decoding_error",
    "log2_dual_hashing_distance",
    "log2_reliability_error",
    "log2_type_counting_error",
    "log2_weight_error",
    "parity_distance",
    "phase_error_secrecy",
    "qkd_sacrifice",
    "qkd_secrecy",
    "rao",
    "reliability",
    "required_min_entropy",
    "wiretap_sacrifice",
    "wiretap_secrecy",
]
