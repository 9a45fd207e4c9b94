import platform

import numba
import numpy as np
import pytest
from llvmlite import binding, ir

from kwise.kernels import carryless
from kwise.kernels.carryless import broadcast, highs, load, lows, product, store, word_at
from tests.naive.polynomials import multiply

WORDS = np.random.default_rng(0).integers(2**64, size=64, dtype=np.uint64)
WORDS[:12] = [2**64 - 1] * 10 + [2**63, 0]


@pytest.mark.parametrize("bits", [0, 128, 256, 512])
def test_vector_products_at_every_width(bits):
    if bits > carryless.instruction_bits():
        pytest.skip(f"the target has no {bits}-bit carry-less instruction")
    low_high, high_low = carryless.products((0, 1), bits), carryless.products((1, 0), bits)

    @numba.njit
    def run(words, start, out):
        a, b = load(words, start), load(words, start + 8)
        store(out, 0, low_high(a, b))
        store(out, 8, high_low(a, b))

    out = np.empty(16, np.uint64)
    for start in range(48):
        run(WORDS, start, out)
        a, b = WORDS[start : start + 16].reshape(2, 8).tolist()
        expected = [multiply(a[i + half], b[i + 1 - half]) for half in (0, 1) for i in (0, 2, 4, 6)]
        assert [low | high << 64 for low, high in out.reshape(8, 2).tolist()] == expected


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="needs LLVM's x86 back end")
def test_the_512_bit_product_is_one_instruction():
    module, vector = ir.Module(), ir.VectorType(ir.IntType(64), carryless.WORDS)
    function = ir.Function(module, ir.FunctionType(vector, [vector, vector]), "run")
    builder = ir.IRBuilder(function.append_basic_block())
    builder.ret(carryless.emit_products(builder, *function.args, (1, 1), 512))
    machine = binding.Target.from_default_triple().create_target_machine(cpu="icelake-server")
    assembly = machine.emit_assembly(binding.parse_assembly(str(module)))
    (line,) = (line for line in assembly.splitlines() if "vpclmulqdq" in line)
    assert "$17" in line and "zmm" in line


def test_scalar_product_and_vector_operators():
    @numba.njit
    def run(words, start, out):
        a, b = load(words, start), load(words, start + 8)
        a ^= (b << 3 | b >> 7) & load(words, 20)
        store(out, 0, lows(a, b))
        store(out, 8, highs(a, b) ^ broadcast(word_at(b, 5)))
        return product(words[start], words[start + 1])

    out = np.empty(16, np.uint64)
    for start in range(48):
        low, high = run(WORDS, start, out)
        assert low | high << 64 == multiply(int(WORDS[start]), int(WORDS[start + 1]))
        a, b = WORDS[start : start + 16].reshape(2, 8)
        a = a ^ (b << 3 | b >> 7) & WORDS[20:28]
        assert (out[:8] == np.stack([a[::2], b[::2]], 1).ravel()).all()
        assert (out[8:] == np.stack([a[1::2], b[1::2]], 1).ravel() ^ b[5]).all()


@pytest.mark.skipif(numba.config.BOUNDSCHECK == 0, reason="bounds checks are forced off")
def test_loads_and_stores_obey_the_bounds_check():
    @numba.njit(boundscheck=True)
    def copy(data, source, target):
        store(data, target, load(data, source))

    data = np.arange(65, dtype=np.uint8)
    copy(data, 1, 0)
    assert data[63] == 64
    for source, target in [(2, 0), (0, 2), (-1, 0)]:
        with pytest.raises(IndexError):
            copy(data, source, target)
