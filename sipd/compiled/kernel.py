"""Decorators for compiled code.

Python validates and allocates; compiled code only loops. That lets it run without numba's
reference counting, whose atomic operations would cost more than a small generation does.
Compiled code checks no bounds unless NUMBA_BOUNDSCHECK=1 is set.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeAlias, TypeVar, cast

from numba.extending import overload, register_jitable
from numpy.typing import NDArray

from sipd.compiled.caching import cached

Array: TypeAlias = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_KERNEL_OPTIONS = {**_OPTIONS, "nogil": True, "_nrt": False}


def kernel(function: Function, *parts: Callable[..., Any], inlined: bool = False) -> Function:
    """Compiled for any caller. Called from Python, it releases the GIL and is cached on disk.

    `parts` are the compiled functions that `function` holds in its closure, if any.
    """
    compiled = cached(function, parts, _KERNEL_OPTIONS)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        return compiled(*arguments)

    vars(call)["dispatcher"] = compiled
    return _compile_as(call, function, inlined)


def inline_kernel(function: Function) -> Function:
    """A kernel that is copied into compiled callers, as passing its tuples outweighs its work."""
    return kernel(function, inlined=True)


def operator(function: Function) -> Function:
    """A kernel that takes an operator first. From Python, that may be a callable that stands in."""
    compiled = cached(function, (), _KERNEL_OPTIONS)

    @wraps(function)
    def call(parameters: Any, *arguments: Any) -> Any:
        return parameters(*arguments) if callable(parameters) else compiled(parameters, *arguments)

    return _compile_as(call, function)


def subroutine(function: Function) -> Function:
    """Compiled when a kernel calls it; from Python it stays plain Python."""
    return cast(Function, register_jitable(_nrt=False, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A subroutine so short or so hot that it is copied into its callers."""
    return cast(Function, register_jitable(_nrt=False, forceinline=True, **_OPTIONS)(function))


def merged(function: Function) -> Function:
    """A subroutine near the top of a large kernel, whose source becomes part of its caller's.

    Each separately compiled layer optimises all those below it again, which takes seconds.
    """
    # The marks of `numba.njit(inline="always")`, on a function that stays plain Python.
    vars(function).update(targetoptions={"inline": "always"}, py_func=function)
    return inline(function)


def allocating(function: Function) -> Function:
    """A subroutine that may make temporary arrays. It must not return one."""
    return cast(Function, register_jitable(_nrt=True, **_OPTIONS)(function))


def _compile_as(call: Callable[..., Any], function: Function, inlined: bool = False) -> Function:
    """Let compiled callers of `call` link straight to `function`, past the wrapper for Python."""
    jit_options = {**_OPTIONS, "_nrt": False, "forceinline": inlined}
    overload(call, jit_options=jit_options, strict=False)(lambda *arguments: function)
    return cast(Function, call)
