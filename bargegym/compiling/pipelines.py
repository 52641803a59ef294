"""Compiler pipelines that optimise and emit a tree of kernels once, at its entry.

Numba would do both again for every function, together with all that it calls, which triples the first run.
"""

import types
from typing import Any

import llvmlite.binding as llvm
from numba.core import codegen, compiler, config


class _InnerLibrary(codegen.JITCodeLibrary):
    """Code that is only ever linked into an entry, so it needs no machine code of its own."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        return types.SimpleNamespace(set_env=lambda name, environment: None)


class _EntryLibrary(codegen.JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        # The kernels' loops are short and branchy: vectorising or unrolling them only slows them down.
        tuning = llvm.create_pipeline_tuning_options(speed_level=int(config.OPT))
        tuning.loop_vectorization = tuning.slp_vectorization = tuning.loop_unrolling = False
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


class InnerPipeline(compiler.Compiler):
    library_class: Any = _InnerLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class EntryPipeline(InnerPipeline):
    library_class = _EntryLibrary
