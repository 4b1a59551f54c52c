"""All that a user's function can reach, inspected before it is run.

One run stands for a whole polyhedron only if the result depends on nothing but the comparisons.
So the function may not reach chance, clocks, files or the identity of objects, and what it does
reach must be the same after each run. This guards against mistakes; it is no sandbox.
"""

import dis
import gc
import hashlib
import operator
import sys
import types
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, NoReturn

import numpy as np
from gmpy2 import mpq, mpz

from exactfair.lemmas.decision.paths import Escape

TRUSTED = frozenset(
    {"builtins", "math", "fractions", "numbers", "operator", "itertools", "functools", "heapq"}
    | {"bisect", "collections", "copy", "dataclasses", "enum", "typing", "abc"}
    | {"decimal", "reprlib", "numpy", "gmpy2", "exactfair"}
)
"""Their functions are taken to depend on their arguments alone, ``numpy.random`` apart."""

_REFUSED_BUILTINS: tuple[object, ...] = (
    *(id, hash, type, dir, vars, globals, locals),
    *(open, input, eval, exec, compile, __import__, breakpoint),
)
_REFUSED_NAMES = frozenset(
    {"__globals__", "__builtins__", "__subclasses__", "__code__", "__closure__", "__traceback__"}
    | {"gi_frame", "_form", "_trace"}
)
_CHANCE = frozenset({"random", "secrets", "uuid", "numpy.random", "numpy.matlib"})
_CONSTANTS = frozenset(
    {int, bool, float, complex, str, bytes, range, type(None), Fraction, Decimal, mpq, mpz}
)
_NOT_STATE = frozenset({"__slotnames__", "__annotations__", "__dataclass_fields__", "_abc_impl"})


class Mention(NamedTuple):
    """The place in the user's code through which an object is reached."""

    file: str
    line: int
    name: str

    def refuse(self, what: str) -> NoReturn:
        """Refuse the function at this place."""
        raise Escape(what, [(self.file, self.line)])


class Reach:
    """Walks the function's globals, closures, defaults and imports, and theirs in turn.

    ``files`` hold the user's code, and ``digest`` changes with any code or data that it reaches.
    """

    def __init__(self, function: Callable[[Any], object]) -> None:
        self.files: set[str] = set()
        self._hash = hashlib.sha256()
        self._seen: dict[int, tuple[int, object]] = {}
        self._modules: list[types.ModuleType] = []
        self._names: dict[str, Mention] = {}
        self._watched: list[tuple[Callable[[], list[Any]], list[Any], Mention]] = []
        self._pending: list[tuple[Any, Mention]] = [(function, Mention("", 0, "the function"))]
        followed: set[tuple[int, str]] = set()
        while self._pending:
            while self._pending:
                self._visit(*self._pending.pop())
            for module in self._modules:  # It may be passed around, so any name may be read of it.
                for name, mention in self._names.items():
                    if (id(module), name) not in followed:
                        followed.add((id(module), name))
                        self._attribute(module, name, mention)
        self.digest = self._hash.hexdigest()

    def confirm_unchanged(self) -> None:
        """Refuse a function that has left a mark for its next run."""
        for read, before, mention in self._watched:
            now = read()
            if len(now) != len(before) or not (
                all(map(operator.is_, now, before)) or all(map(_same, now, before))
            ):
                mention.refuse(f"it changes {mention.name}, which outlives the run")

    def _note(self, *facts: object) -> None:
        self._hash.update(ascii(facts).encode())

    def _watch(self, read: Callable[[], list[Any]], mention: Mention) -> None:
        self._watched.append((read, parts := read(), mention))
        self._follow(parts, mention)

    def _follow(self, parts: list[Any], mention: Mention) -> None:
        self._note(len(parts))
        self._pending += [(part, mention) for part in parts]

    def _visit(self, value: Any, mention: Mention) -> None:
        if type(value) in _CONSTANTS or isinstance(value, np.number | np.bool_):
            return self._note(hex(value) if type(value) is int else value)
        if id(value) in self._seen:
            return self._note("again", self._seen[id(value)][0])
        self._seen[id(value)] = len(self._seen), value
        if any(value is builtin for builtin in _REFUSED_BUILTINS):
            mention.refuse(f"it uses {value.__name__}()")
        if isinstance(value, types.ModuleType):
            _is_trusted(value.__name__, mention)
            self._modules.append(value)
            self._note(value.__name__)
        elif isinstance(value, types.FunctionType):
            self._function(value, mention)
        elif isinstance(value, type):
            self._class(value, mention)
        elif isinstance(value, types.BuiltinFunctionType):
            if value.__module__ and not _is_trusted(value.__module__, mention):
                mention.refuse(f"it calls {mention.name}, which is not written in Python")
            self._note(value.__module__, value.__qualname__)
            self._follow([] if value.__module__ else [value.__self__], mention)  # A bound method.
        else:
            self._instance(value, mention)
        return None

    def _instance(self, value: Any, mention: Mention) -> None:
        self._follow([type(value)], mention)
        if isinstance(value, Iterator):
            _is_trusted(type(value).__module__, mention)
            mention.refuse(f"it uses the iterator {mention.name}, which outlives the run")
        if type(value).__name__ == "_lru_cache_wrapper":  # It fills up, and changes no result.
            self._follow([value.__wrapped__], mention)
        elif isinstance(value, np.ufunc) or type(value).__name__ == "_ArrayFunctionDispatcher":
            self._note(value.__name__)
        elif type(value) in (tuple, frozenset):
            self._follow(list(value), mention)
        else:
            if _is_compiled(type(value)):
                _require_trusted(type(value), mention)
            self._note(getattr(value, "__qualname__", ""))
            self._watch(partial(_contents, value), mention)

    def _class(self, cls: type, mention: Mention) -> None:
        self._note(cls.__qualname__)
        if _is_trusted(cls.__module__, mention) and _is_defined_there(cls):
            return
        if _is_compiled(cls):
            _require_trusted(cls, mention)
            return
        self._follow([each for each in (*cls.__bases__, type(cls)) if each is not type], mention)
        self._watch(partial(_members, cls), mention)

    def _function(self, function: types.FunctionType, mention: Mention) -> None:
        code = function.__code__
        self._note(code.co_qualname)
        home = function.__globals__.get("__name__", "")
        generated = code.co_qualname.startswith("__create_fn__")  # A method of a dataclass.
        cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        if _is_trusted(home, mention) or generated:
            # A library's wrapper may hold a function of the user's.
            held = [part for cell in cells.values() for part in _contents(cell)]
            return self._follow([each for each in held if _is_users(each)], mention)
        # What an installed library does is reported at the user's line that leads to it.
        via = mention if mention.file and "site-packages" in code.co_filename else None
        if via is None:
            self.files.add(code.co_filename)
        own = f"a default or an attribute of {code.co_name}"
        start = via or Mention(code.co_filename, code.co_firstlineno, own)
        self._follow([function.__defaults__, function.__kwdefaults__, vars(function)], start)
        self._code(code, function, cells, via)
        return None

    def _code(
        self, code: types.CodeType, function: Any, cells: dict[str, Any], via: Mention | None
    ) -> None:
        self._note(code.co_code, code.co_exceptiontable, code.co_names, code.co_varnames)
        instructions = list(dis.get_instructions(code))
        for k, each in enumerate(instructions):
            name, line = each.argval, each.positions and each.positions.lineno
            if isinstance(name, types.CodeType):
                self._code(name, function, cells, via)
                continue
            if each.opcode in dis.hasconst:
                self._note(name)
            if not isinstance(name, str) or name.startswith("@"):  # pytest adds such names.
                continue
            mention = via or Mention(code.co_filename, line or code.co_firstlineno, name)
            if each.opname in ("STORE_GLOBAL", "DELETE_GLOBAL"):
                mention.refuse(f"it changes {name}, which outlives the run")
            elif each.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                self._watch(partial(_binding, name, function.__globals__), mention)
                if name not in function.__globals__:
                    self._follow(_binding(name, function.__builtins__), mention)
            elif each.opname == "IMPORT_NAME":
                level, wanted = (instructions[k - back].argval for back in (2, 1))
                self._import(name, wanted, level, function.__globals__, mention)
            elif each.opcode in dis.hasfree and name in cells:
                self._follow([cells[name]], mention)
            elif each.opcode in dis.hasname or each.opcode in dis.hasconst:
                if name in _REFUSED_NAMES:
                    mention.refuse(f"it reads {name}")
                self._names.setdefault(name, mention)

    def _import(self, name: str, wanted: Any, level: int, scope: Any, mention: Mention) -> None:
        _is_trusted("." * level + name, mention)
        try:
            module = __import__(name, scope, None, wanted or (), level)
        except Exception:
            mention.refuse(f"it imports {name}, which does not load")
        self._follow([module], mention)

    def _attribute(self, module: types.ModuleType, name: str, mention: Mention) -> None:
        if _is_trusted(module.__name__, mention):
            _is_trusted(f"{module.__name__}.{name}", mention)
            found = _binding(name, vars(module))
            if module.__name__ == "builtins" or any(isinstance(x, types.ModuleType) for x in found):
                self._follow(found, mention)
            return
        if name not in vars(module):
            with suppress(Exception):  # A name that loads on first use.
                self._follow([getattr(module, name)], mention)
        self._watch(partial(_binding, name, vars(module)), mention)


def _is_trusted(module: str, mention: Mention) -> bool:
    """False for a module whose code must be inspected. The rest of Python's own are refused."""
    top = module.partition(".")[0]
    if top.lstrip("_") in _CHANCE or ".".join(module.split(".")[:2]) in _CHANCE:
        mention.refuse("it makes random choices")
    if top in TRUSTED or (top in sys.stdlib_module_names and top.lstrip("_") in TRUSTED):
        return True
    if top in sys.stdlib_module_names and top != "__main__" and _is_pythons_own(top):
        way = f", by way of {mention.name}" * (mention.name != top)
        mention.refuse(f"it uses the module {top}{way}")
    return False


def _is_pythons_own(name: str) -> bool:
    """A user's module may share its name with one of the standard library."""
    file = getattr(sys.modules.get(name), "__file__", None)
    return file is None or file.startswith((sys.base_prefix, sys.base_exec_prefix))


def _require_trusted(cls: type, mention: Mention) -> None:
    if not _is_trusted(cls.__module__, mention):
        mention.refuse(f"it uses {mention.name}, which is not written in Python")


def _is_compiled(cls: type) -> bool:
    """Whether it is a static or an immutable type, which no class statement makes."""
    heap, immutable = 1 << 9, 1 << 8
    return not cls.__flags__ & heap or bool(cls.__flags__ & immutable)


def _is_defined_there(cls: type) -> bool:
    """A class that a library makes for the user may bear the library's name."""
    return getattr(sys.modules.get(cls.__module__), cls.__name__, None) is cls


def _is_users(value: object) -> bool:
    return callable(value) and not isinstance(value, type | types.BuiltinFunctionType)


def _binding(name: str, namespace: dict[str, Any]) -> list[Any]:
    return [namespace[name]] if name in namespace else []


def _members(cls: type) -> list[Any]:
    return [part for item in vars(cls).items() if item[0] not in _NOT_STATE for part in item]


def _contents(value: Any) -> list[Any]:
    """The objects that a container, a cell or an instance holds."""
    if isinstance(value, np.ndarray):
        return [*value.shape, value.dtype.str, *value.ravel().tolist()]
    if isinstance(value, bytearray | memoryview):
        return [bytes(value)]
    getattr(value, "__dict__", None)  # Python makes this dict on first use.
    keys = list(value) if isinstance(value, dict) else []
    return keys + gc.get_referents(value)


def _same(a: object, b: object) -> bool:
    return a is b or (type(a) is type(b) and type(a) in _CONSTANTS and a == b)
