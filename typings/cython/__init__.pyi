# Types for the part of Cython's pure-Python mode that the kernels use.
import builtins
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

_Decorated = TypeVar("_Decorated")

bint: TypeAlias = builtins.bool
char: TypeAlias = builtins.int
uchar: TypeAlias = builtins.int
int: TypeAlias = builtins.int
uint: TypeAlias = builtins.int
longlong: TypeAlias = builtins.int
ulonglong: TypeAlias = builtins.int
Py_ssize_t: TypeAlias = builtins.int
float: TypeAlias = builtins.float
double: TypeAlias = builtins.float
void: TypeAlias = None

class _Nogil:
    def __call__(self, function: _Decorated) -> _Decorated: ...
    def __enter__(self) -> None: ...
    def __exit__(self, *details: object) -> None: ...

nogil: _Nogil
gil: _Nogil

def cclass(cls: _Decorated) -> _Decorated: ...
def final(cls: _Decorated) -> _Decorated: ...
def cfunc(function: _Decorated) -> _Decorated: ...
def ccall(function: _Decorated) -> _Decorated: ...
def inline(function: _Decorated) -> _Decorated: ...
def exceptval(value: object = ..., *, check: bool = ...) -> Callable[[_Decorated], _Decorated]: ...
def __getattr__(name: str) -> Any: ...
