"""Turn simulated sifted BB84 keys into secret keys, and abort under an intercept-and-resend attack."""

from kwise import protocols

alice, bob = protocols.simulate_sifted_keys(60_000, error_rate="0.008")
keys = protocols.bb84_keys(alice, bob, max_error_rate="0.015", distance="2^-40")
print(f"{keys.sample_errors} errors in {keys.sampled} revealed bits; {keys.corrected_errors} more corrected")
print(f"{keys.redundancy} bits spent on correction, {keys.sacrificed} on privacy")
print(keys, "- equal:", bool((keys.alice == keys.bob).all()))

try:
    protocols.bb84_keys(*protocols.simulate_sifted_keys(60_000, error_rate="1/4"), max_error_rate="0.015")
except protocols.Bb84Abort as reason:
    print("under attack:", reason)
