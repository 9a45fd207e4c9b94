"""Test a hash function of your own with kwise.testing. Run it with pytest, or as a program."""

from kwise import HashFamily
from kwise.testing import assert_independent

PRIME = 11


def family(modulus: int) -> HashFamily:
    def line(key: int, x: int) -> int:
        slope, offset = divmod(key, modulus)
        return (slope * x + offset) % modulus

    return HashFamily.from_callable(line, size=modulus**2, length=modulus, levels=modulus)


def test_lines_modulo_a_prime_are_pairwise_independent() -> None:
    assert_independent(family(PRIME), k=2)


if __name__ == "__main__":
    test_lines_modulo_a_prime_are_pairwise_independent()
    print(f"Modulo {PRIME}, the family is pairwise independent. Modulo 16 it is not:")
    try:
        assert_independent(family(16), k=2)
    except AssertionError as failure:
        print(failure)
