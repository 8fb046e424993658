"""Kernels are tuned for a Zen 2 only where that helps, and no other code is."""

import numba
import pytest
from llvmlite import binding

from q2_ltnlda.sampler.kernels import zen3


@pytest.mark.parametrize(
    ("llvm", "processor", "chosen", "tuned"),
    [
        (14, "znver3", None, True),
        (15, "znver3", None, False),
        (14, "skylake", None, False),
        (14, "znver3", "znver3", False),
        (14, "znver3", "generic", False),
    ],
)
def test_where_it_applies(monkeypatch, llvm, processor, chosen, tuned):
    monkeypatch.setattr(binding, "llvm_version_info", (llvm, 0, 6))
    monkeypatch.setattr(binding, "get_host_cpu_name", lambda: processor)
    monkeypatch.setattr(numba.config, "CPU_NAME", chosen)
    assert bool(zen3.compiler_options()) == tuned


@pytest.mark.skipif("x86_64" not in binding.get_process_triple(), reason="not an x86 processor")
def test_only_our_functions_are_tuned():
    ours = numba.njit(pipeline_class=zen3.TunedCompiler)(lambda x: x + 1)
    theirs = numba.njit(lambda x: x + 1)
    assert ours(1) == theirs(1) == 2
    assert zen3.TUNING in ours.inspect_llvm(ours.signatures[0])
    assert zen3.TUNING not in theirs.inspect_llvm(theirs.signatures[0])
