"""Numba's dispatchers, with the options and pipelines of kernels."""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import registry, types

from bargegym.compiling.pipelines import EntryPipeline, InnerPipeline


def _options(**for_speed: bool) -> dict[str, Any]:
    """An option that only saves time is left out if this Numba does not know it."""
    known = dir(registry.CPUDispatcher.targetdescr.options)
    for_speed |= {"_nrt": False, "no_cfunc_wrapper": True}
    required = {"nopython": True, "error_model": "numpy"}
    return required | {name: value for name, value in for_speed.items() if name in known}


class _InnerDispatcher(registry.CPUDispatcher):
    def get_call_template(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        # Otherwise each constant argument compiles a copy of its own.
        return super().get_call_template(tuple(map(types.misc.unliteral, arguments)), keywords)


def entry_dispatcher(function: Callable[..., Any], dispatcher_class: Any = registry.CPUDispatcher) -> Any:
    return dispatcher_class(function, targetoptions=_options(nogil=True), pipeline_class=EntryPipeline)


def attach_dispatcher(function: Callable[..., Any], inline: bool) -> None:
    """Let kernels call a function, which stays plain Python for other callers."""
    options = _options(no_cpython_wrapper=True, forceinline=inline)  # or else inherited from the caller
    dispatcher = _InnerDispatcher(function, targetoptions=options, pipeline_class=InnerPipeline)
    # Numba types a global by this attribute, and holds the dispatcher only weakly.
    function.__dict__.update(_numba_type_=numba.typeof(dispatcher), _dispatcher=dispatcher)
