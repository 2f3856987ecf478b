"""Decorators for compiled code.

Python validates and allocates; compiled code only loops. That lets it run without numba's
reference counting, whose atomic operations would cost more than a small generation does.
Compiled code checks no bounds unless NUMBA_BOUNDSCHECK=1 is set.
"""

import hashlib
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from pathlib import Path
from types import FunctionType
from typing import Any, TypeAlias, TypeVar, cast

import numba
from numba.core import event
from numba.extending import overload, register_jitable
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(rb"^from (sipd[\w.]*) import", re.MULTILINE)
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function, *parts: Callable[..., Any]) -> Function:
    """Compiled for any caller. Called from Python, it releases the GIL and is cached on disk.

    `parts` are the compiled functions that `function` holds in its closure, if any.
    """
    compiled = _cached(function, parts)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        return compiled(*arguments)

    return _compile_as(call, function)


def operator(function: Function) -> Function:
    """A kernel that takes an operator first. From Python, that may be a callable that stands in."""
    compiled = _cached(function, ())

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


@contextmanager
def on_first_compilation(callback: Callable[[], None]) -> Iterator[None]:
    """Call back when the first kernel that is not in the cache starts to compile."""

    class Listener(event.Listener):
        called = False

        def on_start(self, started: Any) -> None:
            if not self.called:
                self.called = True
                callback()

        def on_end(self, ended: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def _compile_as(call: Callable[..., Any], function: Function) -> Function:
    """Let compiled callers of `call` link straight to `function`, past the wrapper for Python."""
    jit_options = {**_OPTIONS, "_nrt": False}
    overload(call, jit_options=jit_options, strict=False)(lambda *arguments: function)
    return cast(Function, call)


def _cached(function: Callable[..., Any], parts: tuple[Callable[..., Any], ...]) -> Any:
    # numba's cache notices edits to the function's own file only, so the name, under which the
    # cache is filed, carries a digest of all the source that can end up in the machine code.
    renamed = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
    renamed.__qualname__ = f"{function.__name__}_{_digest(function, *parts)}"
    options = {**_OPTIONS, "nogil": True, "_nrt": False}
    try:
        return numba.njit(cache=True, **options)(renamed)
    except RuntimeError:  # nowhere to write a cache
        return numba.njit(**options)(renamed)


def _digest(*functions: Callable[..., Any]) -> str:
    modules = {function.__module__ for function in functions}
    unread = list(modules)
    while unread:
        imported = {name.decode() for name in _IMPORT.findall(_source(unread.pop()))}
        unread += imported - modules
        modules |= imported
    names = [(function.__module__, function.__name__) for function in functions]
    digest = hashlib.sha256(repr((names, numba.config.BOUNDSCHECK)).encode())
    for module in sorted(modules):
        digest.update(_source(module))
    return digest.hexdigest()[:12]


@cache
def _source(module: str) -> bytes:
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_bytes() if path.is_file() else b""
