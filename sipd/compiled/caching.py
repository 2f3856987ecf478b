"""Kernels on disk, filed so that no process can load the wrong machine code.

numba's cache notices edits only to a function's own file. It also numbers a function's variants
as they come, so two processes that compile different ones at once can swap them. Here each
variant is filed under a name of its own: a digest of its source, argument types and processor.
"""

import hashlib
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from threading import Lock
from types import FunctionType
from typing import Any

import numba
from numba.core import event
from numba.core.registry import cpu_target

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(rb"^from (sipd[\w.]*) import", re.MULTILINE)
_compiling = Lock()


def cached(function: Any, parts: tuple[Any, ...], options: Mapping[str, Any]) -> Any:
    """Like `numba.njit(cache=True)`. `parts` are the compiled functions in the closure."""
    front = numba.njit(**options)(function)
    source = _source_digest(function, *parts)  # now, as the files may be edited before first use

    def compile_variant(types: tuple[Any, ...]) -> Any:
        with _compiling:
            if types not in front.overloads:
                variant = _filed_apart(function, (source, types), options)
                variant.compile(types)
                front.add_overload(variant.overloads[types])
                variants.append(variant)  # a dispatcher unloads its code when it is freed
        return front.overloads[types].entry_point

    variants: list[Any] = []
    front.compile = compile_variant
    return front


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


def _filed_apart(function: Any, identity: object, options: Mapping[str, Any]) -> Any:
    processor = cpu_target.target_context.codegen().magic_tuple()
    digest = hashlib.sha256(repr((identity, processor, numba.config.BOUNDSCHECK)).encode())
    renamed = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
    renamed.__qualname__ = f"{function.__name__}_{digest.hexdigest()[:12]}"
    try:
        return numba.njit(cache=True, **options)(renamed)
    except RuntimeError:  # nowhere to write a cache
        return numba.njit(**options)(renamed)


def _source_digest(*functions: Any) -> str:
    """Of the functions' modules, and all of sipd that those import."""
    modules = {function.__module__ for function in functions}
    unread = list(modules)
    while unread:
        imported = _read(unread.pop())[1]
        unread += imported - modules
        modules |= imported
    names = [(function.__module__, function.__name__) for function in functions]
    return repr((names, [_read(module)[0] for module in sorted(modules)]))


@cache
def _read(module: str) -> tuple[str, set[str]]:
    """A module's digest, and the modules that it imports from."""
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    source = path.read_bytes() if path.is_file() else b""
    return hashlib.sha256(source).hexdigest(), {name.decode() for name in _IMPORT.findall(source)}
