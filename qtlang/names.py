"""The names of top-level things, and those in the library that the language itself relies on."""

from typing import NamedTuple


class Name(NamedTuple):
    """A top-level value, constructor, type or class, by the module that defines it."""

    module: str
    text: str


def is_operator(text: str) -> bool:
    """Whether an unqualified name is written with symbols."""
    return not (text[0].isalpha() or text[0] in "_([" or is_implicit(text))


def is_implicit(text: str) -> bool:
    return text[0] == "?" and (text[1:2].isalpha() or text[1:2] == "_")


def parenthesised(text: str) -> str:
    """A name, qualified or not, as it is written in prefix position."""
    return f"({text})" if is_operator(split_qualifier(text)[1]) else text


def split_qualifier(written: str) -> tuple[str, str]:
    """`Data.Map.!` is `!` under `Data.Map`; `.` and `Just` have an empty qualifier."""
    at = 0
    while written[at].isupper() or written[at].istitle():
        dot = written.find(".", at)
        if dot < 0 or dot + 1 == len(written):
            break
        at = dot + 1
    return written[: max(at - 1, 0)], written[at:]


def distinct_text(name: Name) -> str:
    """For the names of instances and coercions, which must tell apart two types that are written alike."""
    return name.text if not name.module or name.module.startswith("Qt.") else f"{name.module}.{name.text}"


def source_module(name: Name) -> str:
    """The module by which a user knows the name.

    Two modules of one name are told apart by a remark after a space, and the library's inner modules are known by
    the public module that exports them.
    """
    module = name.module.partition(" ")[0]
    if not module.startswith("Qt."):
        return module
    return _PUBLIC_NAMES.get(name.text) or _PUBLIC_MODULES.get(module.rpartition(".")[2], "Prelude")


_PUBLIC_NAMES = {
    "Alternative": "Control.Applicative",
    "Map": "Data.Map",
    "MonadPlus": "Control.Monad",
    "MonadReader": "Control.Monad.Reader",
    "MonadState": "Control.Monad.State",
    "MonadWriter": "Control.Monad.Writer",
    "NonEmpty": "Data.List.NonEmpty",
    "Ratio": "Data.Ratio",
    "ReadPrec": "Text.Read",
    "Set": "Data.Set",
    "Handle": "System.IO",
    "IORef": "Data.IORef",
}
_PUBLIC_MODULES = {
    "Bits": "Data.Bits",
    "Const": "Control.Applicative",
    "Fix": "Control.Monad.State",
    "Format": "Text.Printf",
    "Ix": "Data.Ix",
    "Monoids": "Data.Monoid",
}

# Lists, tuples, the unit and the function arrow have syntax of their own, and belong to no source file.
BUILT_IN = ""
# Nor do implicit parameters, and names that are overloaded with no `over`.
OVERLOADED = "(overloaded)"

BOOL = Name("Qt.Types", "Bool")
CHAR = Name("Qt.Types", "Char")
DOUBLE = Name("Qt.Types", "Double")
INT = Name("Qt.Types", "Int")
INTEGER = Name("Qt.Types", "Integer")
IO = Name("Qt.Types", "IO")
STRING = Name("Qt.Types", "String")

NAT = Name("Subtype.Numbers", "Nat")

EQ = Name("Qt.Classes", "Eq")
ORD = Name("Qt.Classes", "Ord")
ENUM = Name("Qt.Enum", "Enum")
BOUNDED = Name("Qt.Enum", "Bounded")
IX = Name("Qt.Ix", "Ix")
SHOW = Name("Qt.Show", "Show")
READ = Name("Qt.Read", "Read")
NUM = Name("Qt.Num", "Num")
REAL = Name("Qt.Real", "Real")
INTEGRAL = Name("Qt.Real", "Integral")
FRACTIONAL = Name("Qt.Real", "Fractional")
REAL_FRAC = Name("Qt.Real", "RealFrac")
FLOATING = Name("Qt.Float", "Floating")
REAL_FLOAT = Name("Qt.Float", "RealFloat")
SEMIGROUP = Name("Qt.Monoid", "Semigroup")
MONOID = Name("Qt.Monoid", "Monoid")
FUNCTOR = Name("Qt.Monad", "Functor")
APPLICATIVE = Name("Qt.Monad", "Applicative")
ALTERNATIVE = Name("Qt.Monad", "Alternative")
MONAD = Name("Qt.Monad", "Monad")
MONAD_PLUS = Name("Qt.Monad", "MonadPlus")
MONAD_FAIL = Name("Qt.Monad", "MonadFail")
FOLDABLE = Name("Qt.Foldable", "Foldable")
TRAVERSABLE = Name("Qt.Traversable", "Traversable")

EQUALS = Name("Qt.Classes", "==")
ENUM_FROM = Name("Qt.Enum", "enumFrom")
ENUM_FROM_THEN = Name("Qt.Enum", "enumFromThen")
ENUM_FROM_TO = Name("Qt.Enum", "enumFromTo")
ENUM_FROM_THEN_TO = Name("Qt.Enum", "enumFromThenTo")
FROM_INTEGER = Name("Qt.Num", "fromInteger")
NEGATE = Name("Qt.Num", "negate")
FROM_RATIONAL = Name("Qt.Real", "fromRational")
BIND = Name("Qt.Monad", ">>=")
THEN = Name("Qt.Monad", ">>")
FAIL = Name("Qt.Monad", "fail")
OTHERWISE = Name("Qt.Classes", "otherwise")
ERROR = Name("Qt.Error", "error")
ERROR_AT = Name("Qt.Error", "errorAt")
UNDEFINED = Name("Qt.Error", "undefined")
UNDEFINED_AT = Name("Qt.Error", "undefinedAt")
PRINT = Name("Qt.IO", "print")
