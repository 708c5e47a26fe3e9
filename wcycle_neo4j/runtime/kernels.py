"""Compiling kernels: small functions over arrays that numba turns into cached machine code."""

import hashlib
import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import event
from numba.extending import intrinsic

from wcycle_neo4j import errors
from wcycle_neo4j.runtime.folders import default_cache
from wcycle_neo4j.runtime.progress import log

Function = TypeVar("Function", bound=Callable[..., Any])


class _FirstCompilation(event.Listener):  # type: ignore[misc]
    announced = False

    def on_start(self, compilation: Any) -> None:
        if not self.announced:
            self.announced = True
            log.info("Compiling for this machine. That takes some seconds, once for each measure.")

    def on_end(self, compilation: Any) -> None:
        pass


# A listener hears every compilation in the process, so only our own command may have one.
if errors.on_command_line:
    event.register("numba:compile", _FirstCompilation())


@cache
def _compiled_sources(module: str) -> frozenset[bytes]:
    """The text of one of our modules, if it holds compiled code, and of all such that it imports."""
    path = Path(__file__).parents[2].joinpath(*module.split(".")).with_suffix(".py")
    text = path.read_bytes() if path.is_file() else b""
    if b"@kernel" not in text and b"@inlined" not in text:
        return frozenset()
    imported = re.findall(rb"(?m)^from (wcycle_neo4j\.[\w.]+) import", text)
    return frozenset([text]).union(*(_compiled_sources(name.decode()) for name in imported))


@cache
def _cache_folder(module: str) -> str:
    """Outside the package, which may be read-only.

    Numba looks only at a kernel's own file to see whether its code is stale, though helpers from other files are
    compiled into it. So the folder is named after those files too.
    """
    digest = hashlib.sha256(b"".join(sorted(_compiled_sources(module))))
    return str(Path(numba.config.CACHE_DIR or default_cache() / "kernels", digest.hexdigest()[:16]))


def kernel(function: Function) -> Function:
    """Compile on first use. Kernels release the GIL, so plain threads run them on all cores."""
    compiler = partial(numba.njit, nogil=True, error_model="numpy")
    folder, users_folder = _cache_folder(function.__module__), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder
    try:
        return cast(Function, compiler(cache=True)(function))
    except (RuntimeError, OSError):
        # With no writable folder at all, each run compiles.
        return cast(Function, compiler()(function))
    finally:
        numba.config.CACHE_DIR = users_folder


def inlined(function: Function) -> Function:
    """A helper that is pasted into the kernels that call it."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


@inlined
def signed(place: int | np.uint64) -> int:
    """An unsigned place as an ordinary integer, for arithmetic. Or a constant, which would get a kernel of its own."""
    return np.int64(place)  # type: ignore[return-value]


@inlined
def copy_into(target: np.ndarray, source: np.ndarray) -> None:
    """As `target[: len(source)] = source`, whose error message alone takes seconds to compile."""
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def bit_count(word: np.uint64) -> int:
    """The compiler knows this pattern, and makes one instruction of it."""
    word -= (word >> np.uint64(1)) & np.uint64(0x5555555555555555)
    word = (word & np.uint64(0x3333333333333333)) + ((word >> np.uint64(2)) & np.uint64(0x3333333333333333))
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return signed((word * np.uint64(0x0101010101010101)) >> np.uint64(56))


@inlined
def lowest_bit(word: np.uint64) -> int:
    """The place of the lowest set bit of a word that is not 0."""
    return bit_count(~word & (word - np.uint64(1)))


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(typing_context: Any, address: Any) -> Any:
    """Numba has no word for this, so it goes by the documented way to emit an instruction."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        # For reading, into every level of the data cache.
        values = [builder.inttoptr(arguments[0], pointer), flag(0), flag(3), flag(1)]
        builder.call(builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind), values)

    return numba.void(numba.intp), generate


@inlined
def prefetch(array: np.ndarray, row: int) -> None:
    """Start fetching a row from memory, so that the waits for several rows overlap."""
    _prefetch(signed(array.ctypes.data) + signed(row) * array.strides[0])
