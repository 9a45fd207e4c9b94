"""Find a hash function that needs no seed, prove it, and bound what it leaks."""

import math

import numpy as np

from kwise import LinearCode, constructions, protocols, verify

whole_space = LinearCode(np.eye(48))
pair = constructions.search_subcode(whole_space, dimension=28)
print(verify.claims(pair))

scheme = protocols.WiretapCode(pair.code, pair.subcode)
raw_key = np.random.default_rng(0).integers(0, 2, 48)
print("48 raw bits hash to", "".join(map(str, scheme.hash(raw_key))))
for phase_error_rate in "1e-2", "1e-3", "1e-4":
    exponent = math.ceil(scheme.secrecy(phase_error_rate).log2_distance)
    print(f"at a phase error rate of {phase_error_rate}, the 1-norm is at most 2^{exponent}")
