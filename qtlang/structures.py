"""`dataclass`, for a program that has two hundred of them and must start at once.

The standard decorator compiles several methods for each class, which was a third of the time to answer `1+1`. This one
compiles one `__init__` for each number of fields, and renames its variables. `fields`, `field` and `replace` work as
usual. `frozen` is left to the type checker to enforce, which also makes such objects quicker to build. So is
`init=False`: such a field needs a default, and becomes a last parameter that nobody passes.
"""

import dataclasses
import functools
import operator
import types
from collections.abc import Callable
from typing import Any, TypeVar, dataclass_transform, overload

_Class = TypeVar("_Class", bound=type)
_MISSING = dataclasses.MISSING


@overload
def dataclass(cls: _Class, /) -> _Class: ...
@overload
def dataclass(
    *, slots: bool = ..., frozen: bool = ..., eq: bool = ..., unsafe_hash: bool = ...
) -> Callable[[_Class], _Class]: ...
@dataclass_transform(field_specifiers=(dataclasses.field,))
def dataclass(
    cls: Any = None, /, *, slots: bool = False, frozen: bool = False, eq: bool = True, unsafe_hash: bool = False
) -> Any:
    def decorate(cls: Any) -> Any:
        own = {name: _field(name, cls.__dict__.get(name, _MISSING)) for name in cls.__annotations__}
        fields = getattr(cls, "__dataclass_fields__", {}) | own
        fields = dict(sorted(fields.items(), key=lambda item: not item[1].init))
        added = _methods(tuple(fields), eq, hashed=frozen or unsafe_hash) | {"__init__": _init(fields)}
        added = {name: each for name, each in added.items() if name not in cls.__dict__}
        added |= {"__dataclass_fields__": fields, "__match_args__": tuple(fields)}
        if not slots:
            for name, each in added.items():
                setattr(cls, name, each)
            return cls
        # Slots need a new class, so as with the standard decorator its methods cannot call `super()`.
        kept = {name: each for name, each in cls.__dict__.items() if name not in (*own, "__dict__", "__weakref__")}
        added |= {"__slots__": tuple(own), "__qualname__": cls.__qualname__}
        return type(cls)(cls.__name__, cls.__bases__, kept | added)

    return decorate(cls) if cls else decorate


def _field(name: str, default: object) -> Any:
    found: Any = default if isinstance(default, dataclasses.Field) else dataclasses.field(default=default)
    found.name, found._field_type = name, dataclasses._FIELD  # type: ignore[attr-defined]
    return found


@functools.cache
def _template(has_factory: tuple[bool, ...]) -> types.CodeType:
    lines = [
        f" self._{at} = _{at}" + (f" if _{at} is not MISSING else factories[{at}]()" if made else "")
        for at, made in enumerate(has_factory)
    ]
    source = f"def __init__(self, {', '.join(f'_{at}' for at in range(len(lines)))}):\n" + ("\n".join(lines) or " pass")
    return next(each for each in compile(source, "<dataclass>", "exec").co_consts if isinstance(each, types.CodeType))


def _init(fields: dict[str, Any]) -> Callable[..., None]:
    factories = [each.default_factory for each in fields.values()]
    code = _template(tuple(factory is not _MISSING for factory in factories))
    real = {f"_{at}": name for at, name in enumerate(fields)}
    code = code.replace(co_varnames=("self", *fields), co_names=tuple(real.get(name, name) for name in code.co_names))
    optional = [
        each for each in fields.values() if each.default is not _MISSING or each.default_factory is not _MISSING
    ]
    scope = {"MISSING": _MISSING, "factories": factories}
    return types.FunctionType(code, scope, "__init__", tuple(each.default for each in optional))


def _methods(names: tuple[str, ...], eq: bool, hashed: bool) -> dict[str, object]:
    def few(self: object) -> tuple[object, ...]:
        return (getattr(self, names[0]),) if names else ()

    values: Callable[[object], tuple[object, ...]] = operator.attrgetter(*names) if len(names) > 1 else few

    def represent(self: object) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    def equal(self: object, other: object) -> object:
        return values(self) == values(other) if type(self) is type(other) else NotImplemented

    methods: dict[str, object] = {"__repr__": represent, "__reduce__": lambda self: (type(self), values(self))}
    if eq:
        methods |= {"__eq__": equal, "__hash__": (lambda self: hash(values(self))) if hashed else None}
    return methods
