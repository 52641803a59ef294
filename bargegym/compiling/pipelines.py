"""Compiler pipelines that optimise and emit a tree of kernels once, at its entry.

Numba's ordinary pipeline does both again for every function, together with all that it calls, which triples
the first run. These pipelines are the ordinary one until `Pipeline.tuned` is set.
"""

import functools
import types
from typing import Any, ClassVar

import llvmlite.binding as llvm
from numba.core import compiler, config


class _InnerLibrary:
    """Code that is only ever linked into an entry, so it needs no machine code of its own."""

    def _optimize_functions(self, module: Any) -> None:
        pass

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self: Any, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        return types.SimpleNamespace(set_env=lambda name, environment: None)


class _EntryLibrary:
    def _optimize_final_module(self: Any) -> None:
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == llvm.Linkage.linkonce_odr:
                function.linkage = "internal"  # so that one which is inlined everywhere is dropped early
        # The kernels' loops are short and branchy: vectorising or unrolling them only slows them down.
        tuning = llvm.create_pipeline_tuning_options(speed_level=int(config.OPT))
        tuning.loop_vectorization = tuning.slp_vectorization = tuning.loop_unrolling = False
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


@functools.cache
def _library_class(overrides: type) -> type:
    from numba.core.codegen import JITCodeLibrary  # here, because the ordinary pipeline can do without it

    return type(overrides.__name__, (overrides, JITCodeLibrary), {})


class Pipeline(compiler.Compiler):
    tuned: ClassVar[bool] = False
    library_overrides: ClassVar[type]

    def compile_extra(self, function: Any) -> Any:
        if Pipeline.tuned:
            library_class = _library_class(self.library_overrides)
            self.state.library = library_class(self.state.targetctx.codegen(), function.__qualname__)
            self.state.library.enable_object_caching()
        return super().compile_extra(function)


class InnerPipeline(Pipeline):
    library_overrides = _InnerLibrary


class EntryPipeline(Pipeline):
    library_overrides = _EntryLibrary
