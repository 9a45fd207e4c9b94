"""How often sampled intervals hold the exact value: python -m benchmarks.calibration."""

from kwise import constructions, verify

RUNS, SAMPLES, CONFIDENCE = 2000, 400, "0.9"

if __name__ == "__main__":
    print(f"{RUNS} seeded runs of {SAMPLES} samples at confidence {CONFIDENCE}")
    for measure, k, space in [
        (verify.bias, (), constructions.uniform(5)),
        (verify.bias, (), constructions.powering(6, 4)),
        (verify.independence, (3,), constructions.bch_dual(8, 3)),
        (verify.independence, (2,), constructions.weil_trace(8, 4)),
        (verify.decorrelation, (2,), constructions.powering(5, 3)),
    ]:
        exact, rows = measure(space, *k).value, space.to_numpy()
        runs = (
            measure(rows, *k, method="sampled", samples=SAMPLES, confidence=CONFIDENCE, rng=seed)
            for seed in range(RUNS)
        )
        covered = sum(run.lower <= exact <= run.upper for run in runs)
        print(f"{measure.__name__} of {space.name}: covered in {covered / RUNS:.1%}")
