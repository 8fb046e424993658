"""Spare a Zen 3 the slow compile that LLVM 14 gives it, by tuning the kernels for a Zen 2.

numba's own setting, NUMBA_CPU_NAME, would retarget every library in the process. An attribute
on our functions reaches no other code, and keeps the instruction set that the cache records.
"""

from typing import Any

import numba
from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

TUNING = '"tune-cpu"="znver2"'


class _TunedLibrary(JITCodeLibrary):
    def add_ir_module(self, ir_module: Any) -> None:
        for function in ir_module.functions:
            if not function.is_declaration:
                # llvmlite's own `add` refuses the attributes that it does not list.
                set.add(function.attributes, TUNING)
        super().add_ir_module(ir_module)


class TunedCompiler(Compiler):
    """numba's usual pipeline, lowering into a library that tunes its functions."""

    def define_pipelines(self) -> Any:
        state = self.state
        state.library = _TunedLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        return super().define_pipelines()


def compiler_options() -> dict[str, Any]:
    """What to add to `numba.jit`: nothing on another LLVM or processor, or for a chosen target."""
    slow = binding.llvm_version_info[0] == 14 and binding.get_host_cpu_name() == "znver3"
    chosen = vars(numba.config)["CPU_NAME"] is not None
    return {"pipeline_class": TunedCompiler} if slow and not chosen else {}
