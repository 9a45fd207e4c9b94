"""Weights against Sage, and the other code computations on their own: python -m benchmarks.codes."""

import numpy as np

from benchmarks.timing import best_time, report, require
from kwise import LinearCode, constructions, verify


def random_code(length, dimension):
    code = LinearCode(np.random.default_rng(0).integers(0, 2, (dimension, length)))
    require(code.dimension == dimension, "the random generator has dependent rows")
    return code


def weights_against_sage():
    from sage.all__sagemath_modules import GF, matrix
    from sage.coding.linear_code import LinearCode as SageCode

    code = random_code(128, 28)
    generator = matrix(GF(2), code.generator.tolist())
    # Sage keeps the answer with the code, so each run gets a new one.
    peer, expected = best_time(
        lambda: SageCode(generator).weight_distribution(algorithm="binary"), 2, warm=False
    )
    for workers, title in (None, "all cores"), (1, "one core"):
        ours, found = best_time(
            lambda workers=workers: verify.weights(LinearCode(code.generator), workers=workers)
        )
        require(found.value == list(expected), "the weights differ from Sage's")
        report(f"weights of a random [128, 28] code, {title}", ours, "Sage", peer, 20)


def distances():
    for length in 100, 128:
        code = random_code(length, length // 2)
        seconds, found = best_time(
            lambda code=code: verify.distance(code, method="exact"), 1, warm=length == 100
        )
        require(
            verify.recheck(code, found).outcome == "confirmed", "the witness is not a word of that weight"
        )
        print(f"distance of a random [{length}, {length // 2}] code: {found.value}, in {seconds:.3g} s")


def universalities():
    for verifier, build in [
        (verify.universality, constructions.toeplitz),
        (verify.universality, constructions.modified_toeplitz),
        (verify.dual_universality, constructions.modified_toeplitz),
    ]:
        seconds, found = best_time(lambda verifier=verifier, build=build: verifier(build(20, 10)), 2)
        require(found.value == 1, "the value is not the theorem's")
        print(f"{verifier.__name__} of {build.__name__}(20, 10): {seconds:.3g} s")


def search():
    seconds, family = best_time(lambda: constructions.search_code(64, 32), 1, warm=False)
    proof, found = best_time(lambda: verify.universality(family, claim=65), 1, warm=False)
    require(found.verdict == "proved", "the searched code misses its claim")
    epsilon = float(found.value)
    print(f"a [64, 32] code of universality {epsilon:.4g}: search {seconds:.3g} s, proof {proof:.3g} s")


if __name__ == "__main__":
    weights_against_sage()
    distances()
    universalities()
    search()
