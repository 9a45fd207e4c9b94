"""GF(2)[x] on ints, a bit at a time."""


def multiply(a, b):
    result = 0
    for i in range(b.bit_length()):
        if b >> i & 1:
            result ^= a << i
    return result


def remainder(a, modulus):
    for shift in reversed(range(a.bit_length())):
        a = min(a, a ^ modulus << shift)
    return a
