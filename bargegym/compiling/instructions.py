"""Processor instructions that Numba has no name for. The body of each function is its plain Python twin."""

from collections.abc import Callable
from typing import Any, TypeVar

from llvmlite import ir
from numba.core import types
from numba.core.types.misc import VarArg
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

Function = TypeVar("Function", bound=Callable[..., Any])
Number = TypeVar("Number", int, float)


def declare(function: Any, signature_for: Callable[..., Any], lower: Callable[..., Any], *kinds: Any) -> None:
    """Let kernels call a function. Unlike an overload, this compiles no function of its own.

    `signature_for` takes the types of the arguments, and returns None if they do not fit. `kinds` lists the
    types to which `lower` applies, if the function has other uses too.
    """

    class Typing(AbstractTemplate):
        key = function

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return signature_for(*arguments)

    infer_global(function, types.Function(Typing))
    for parameters in kinds or [(VarArg(types.Any),)]:
        lower_builtin(function, *parameters)(lower)


def compiled_as(signature: Any, generate: Callable[..., Any]) -> Callable[[Function], Function]:
    """In kernels the function is the code of `generate(builder, *arguments)`."""

    def register(function: Function) -> Function:
        declare(
            function,
            signature if callable(signature) else lambda *given: signature,
            lambda context, builder, _, values: generate(builder, *values),
        )
        return function

    return register


@compiled_as(types.int64(types.int64), lambda builder, mask: builder.cttz(mask, ir.IntType(1)(0)))
def lowest_bit(mask: int) -> int:
    """The position of the lowest bit that is set."""
    return (int(mask) & -int(mask)).bit_length() - 1


@compiled_as(types.int64(types.int64), lambda builder, mask: builder.ctpop(mask))
def bit_count(mask: int) -> int:
    return int(mask).bit_count()


def _either_signature(condition: Any, *options: Any) -> Any:
    kind = types.float64 if any(isinstance(each, types.Float) for each in options) else types.int64
    return kind(types.boolean, kind, kind)


def _select(builder: Any, *arguments: Any) -> Any:
    chosen = builder.select(*arguments)
    chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
    return chosen


@compiled_as(_either_signature, _select)
def either(condition: bool, if_true: Number, if_false: Number) -> Number:
    """A choice without a jump, for a condition that the processor would often guess wrong."""
    return if_true if condition else if_false
