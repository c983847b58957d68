"""Generates well-typed programs that use every predicate system, with what they compute.

Each function is built for chosen types of arguments, but has no signature, so its inferred type is more general and its
uses pass dictionaries. Each term also has a meaning in Python, which owes nothing to qtlang.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from hypothesis import strategies as st

CLASSES = """\
data Dog = Dog Int deriving Eq
data Animal = Animal Int deriving Eq
data Being = Being {years :: Int}
class Eq a => Size a where { size, twice :: a -> Int; twice a = 2 * size a }
instance Size Int where size n = n
instance Size Bool where { size = fromEnum; twice _ = 7 }
instance Size Char where size = fromEnum
instance Size Dog where size (Dog n) = n + 3
instance Size Animal where size (Animal n) = n + 5
instance Size a => Size [a] where size = foldr ((+) . size) 1
instance (Size a, Size b) => Size (a, b) where size (a, b) = size a - size b
class Collect e c | c -> e where { insert :: e -> c -> c; members :: c -> [e] }
instance Collect a [a] where { insert = (:); members = id }
instance Collect a (b, a) where { insert a (b, _) = (b, a); members (_, a) = [a] }
"""
OTHER_SYSTEMS = """\
class Dual a b where dual :: a -> b
improve (Dual a b, Dual a c) using b = c
instance Dual Bool Int where dual b = if b then 4 else 9
instance Dual Int Bool where dual = even
instance Dual a b => Dual [a] [b] where dual = map dual
class closed Code a b where code :: a -> b
instance Code Char Int where code = fromEnum
instance Code Bool Char where code b = if b then 't' else 'f'
class overlap Rank a where rank :: a -> Int
instance Rank a where rank _ = 0
instance Rank [a] where rank _ = 1
instance Rank [Bool] where rank _ = 2
class local Weigh a where weigh :: a -> Int
instance Weigh Bool where weigh _ = 11
class global Unit a where unit :: a -> Int
instance Unit Bool where unit _ = 13
over scale :: a -> a
instance scale :: Int -> Int where scale n = 3 * n
instance scale :: (scale :: a -> a) => [a] -> [a] where scale = map scale
instance width :: Bool -> Int where width _ = 1
instance width :: [a] -> Int where width = length
coercion Dog <: Animal = \\(Dog n) -> Animal (n + 1)
coercion Animal <: Being = \\(Animal n) -> Being (2 * n)
"""
HASKELL_PRAGMA = "{-# LANGUAGE FunctionalDependencies, FlexibleContexts, FlexibleInstances #-}"

# A type is a name, or a tuple of a constructor and its arguments. A letter stands for any type without a record.
I, B, C, DOG, ANIMAL = BASE = "Int", "Bool", "Char", "Dog", "Animal"  # noqa: E741
AS, BS, PAIR, BOTH, RIGHT = ("[]", "a"), ("[]", "b"), (",", "a", "b"), ("both", "a", "b"), ("right", "b")


def size(t, value):
    match t:
        case ("[]", element):
            return 1 + sum(size(element, each) for each in value)
        case (",", first, second):
            return size(first, value[0]) - size(second, value[1])
    return ord(value) if t == C else value + {DOG: 3, ANIMAL: 5}.get(t, 0)


def twice(t, value):
    return 7 if t == B else 2 * size(t, value)


def rank(t):
    return (t[0] == "[]") + (t == ("[]", B))


class Form(NamedTuple):
    """`meaning` takes the types that the letters stand for, then the values of the parts, which go in each `%s`."""

    type: object
    text: str
    parts: tuple
    meaning: Callable


HASKELL = [
    Form("a", "(if %s then %s else %s)", (B, "a", "a"), lambda t, c, x, y: x if c else y),
    Form("a", "(fst %s)", (PAIR,), lambda t, p: p[0]),
    Form("b", "(case %s of { (_, z) -> z })", (PAIR,), lambda t, p: p[1]),
    Form("a", "(foldr const %s %s)", ("a", AS), lambda t, x, xs: xs[0] if xs else x),
    Form("b", "(head (members %s ++ [%s]))", (PAIR, "b"), lambda t, p, y: p[1]),
    Form(AS, "[%s, %s]", ("a", "a"), lambda t, x, y: [x, y]),
    Form(AS, "(%s <> %s)", (AS, AS), lambda t, xs, ys: xs + ys),
    Form(AS, "(insert %s %s)", ("a", AS), lambda t, x, xs: [x, *xs]),
    Form(AS, "(members %s)", (AS,), lambda t, xs: xs),
    Form(AS, "[z | z <- %s, z /= %s]", (AS, "a"), lambda t, xs, y: [x for x in xs if x != y]),
    Form(AS, "(do { _ <- %s; return %s })", (BS, "a"), lambda t, ys, x: [x] * len(ys)),
    Form(("[]", I), "(fmap size %s)", (AS,), lambda t, xs: [size(t["a"], x) for x in xs]),
    Form(PAIR, "(%s, %s)", ("a", "b"), lambda t, x, y: (x, y)),
    Form(PAIR, "(insert %s %s)", ("b", PAIR), lambda t, y, p: (p[0], y)),
    Form(B, "(%s == %s)", ("a", "a"), lambda t, x, y: x == y),
    Form(B, "(%s `elem` %s)", ("a", AS), lambda t, x, xs: x in xs),
    Form(B, "([%s] < [%s])", (C, C), lambda t, x, y: x < y),
    Form(B, "(%s <= %s)", (I, I), lambda t, x, y: x <= y),
    Form(B, "(even %s)", (I,), lambda t, n: n % 2 == 0),
    Form(I, "(%s + %s)", (I, I), lambda t, m, n: m + n),
    Form(I, "(%s `div` 2)", (I,), lambda t, n: n // 2),
    Form(I, "(%s - fromIntegral %s)", (I, I), lambda t, m, n: m - n),
    Form(I, "(case %s of { 0 -> 1; z | z > 2 -> z - 1 | otherwise -> z })", (I,), lambda t, n: n - (n > 2) or 1),
    Form(I, "(length %s)", (AS,), lambda t, xs: len(xs)),
    Form(I, "(length (show %s))", (B,), lambda t, c: len(str(c))),
    Form(I, "(size %s)", ("a",), lambda t, x: size(t["a"], x)),
    Form(I, "(twice %s)", ("a",), lambda t, x: twice(t["a"], x)),
    Form(I, "(size (%s, [%s]))", ("a", "b"), lambda t, x, y: size(t["a"], x) - 1 - size(t["b"], y)),
    Form(I, "(let g z = size z in g %s - g %s)", ("a", "b"), lambda t, x, y: size(t["a"], x) - size(t["b"], y)),
    Form(
        I,
        "(let { g [] = 0; g (z : zs) = twice z + g zs } in g %s)",
        (AS,),
        lambda t, xs: sum(twice(t["a"], x) for x in xs),
    ),
    Form(C, "(max %s %s)", (C, C), lambda t, x, y: max(x, y)),
    Form(DOG, "(Dog %s)", (I,), lambda t, n: n),
    Form(ANIMAL, "(Animal %s)", (I,), lambda t, n: n),
]
QT = [
    Form(I, "(dual %s)", (B,), lambda t, c: 4 if c else 9),
    Form(B, "(dual (dual %s))", (B,), lambda t, c: c),
    Form(("[]", B), "(dual %s)", (("[]", I),), lambda t, ns: [n % 2 == 0 for n in ns]),
    Form(("[]", B), "(dual [%s])", (I,), lambda t, n: [n % 2 == 0]),
    Form(I, "(code %s)", (C,), lambda t, c: ord(c)),
    Form(C, "(code %s)", (B,), lambda t, c: "ft"[c]),
    Form(I, "(rank %s)", ("a",), lambda t, x: rank(t["a"])),
    Form(I, "(rank [%s])", ("a",), lambda t, x: rank(("[]", t["a"]))),
    Form(I, "(unit (not %s))", (B,), lambda t, c: 13),
    Form(I, "(scale %s)", (I,), lambda t, n: 3 * n),
    Form(("[]", I), "(scale [%s])", (I,), lambda t, n: [3 * n]),
    Form(I, "(width %s)", (AS,), lambda t, xs: len(xs)),
    Form(I, "(width %s)", (B,), lambda t, c: 1),
    Form("a", "(%s).left", (BOTH,), lambda t, r: r[0]),
    Form("b", "(%s).right", (BOTH,), lambda t, r: r[1]),
    Form("b", "((.right) %s)", (RIGHT,), lambda t, r: r),
    Form(I, "(Being %s).years", (I,), lambda t, n: n),
    Form(B, "(%s == %s)", (BOTH, BOTH), lambda t, r, s: r == s),
    Form(BOTH, "({right: %s, left: %s})", ("b", "a"), lambda t, y, x: (x, y)),
    Form(BOTH, "((%s) {left = %s})", (BOTH, "a"), lambda t, r, x: (x, r[1])),
    Form(BOTH, "({left: %s | %s})", ("a", RIGHT), lambda t, x, r: (x, r)),
    Form(BOTH, "(merge %s {left: %s})", (RIGHT, "a"), lambda t, r, x: (x, r)),
    Form(RIGHT, "({right: %s})", ("b",), lambda t, y: y),
    Form(RIGHT, "((\\{left: _ | z} -> z) %s)", (BOTH,), lambda t, r: r[1]),
    Form(ANIMAL, "(upcast %s :: Animal)", (DOG,), lambda t, n: n + 1),
    Form(I, "(years (upcast %s))", (DOG,), lambda t, n: 2 * n + 2),
    Form(I, "(years (upcast %s))", (ANIMAL,), lambda t, n: 2 * n),
    Form(I, "(sum (map years (upcast %s)))", (("[]", DOG),), lambda t, ns: sum(2 * n + 2 for n in ns)),
    Form(I, "(years (fst (upcast (%s, 'u'))))", (ANIMAL,), lambda t, n: 2 * n),
]
# What is bound where it is used: how to read it, and how to bind it to an integer.
DYNAMIC = {"?k": "(let ?k = %s in %s)", "(weigh True)": "(let instance Weigh Bool where { weigh _ = %s } in %s)"}
OUTERMOST = {"?k": 1, "(weigh True)": 11}


def literal(t, value):
    match t:
        case ("[]", element):
            parts = ", ".join(literal(element, each) for each in value)
            return f"[{parts}]" if value else "[]"
        case (",", first, second):
            return f"({literal(first, value[0])}, {literal(second, value[1])})"
        case ("both", left, right):
            return f"({{left: {literal(left, value[0])}, right: {literal(right, value[1])}}})"
        case ("right", right):
            return f"({{right: {literal(right, value)}}})"
    return {I: "(%d :: Int)", B: "%s", C: "%r"}.get(t, f"({t} (%d))") % value


def values(t):
    match t:
        case ("[]", element):
            return st.lists(values(element), min_size=1, max_size=2)
        case ("," | "both", first, second):
            return st.tuples(values(first), values(second))
        case ("right", right):
            return values(right)
    return {B: st.booleans(), C: st.sampled_from("abc")}.get(t, st.integers(0, 9))


def has_record(t):
    return t[0] in ("both", "right")


def fits(pattern, t, letters):
    if pattern in ("a", "b"):
        return not has_record(t) and letters.setdefault(pattern, t) == t
    if isinstance(pattern, str) or isinstance(t, str):
        return pattern == t
    return pattern[0] == t[0] and all(fits(p, each, letters) for p, each in zip(pattern[1:], t[1:], strict=True))


def filled(pattern, letters):
    return letters.get(pattern, pattern) if isinstance(pattern, str) else tuple(filled(p, letters) for p in pattern)


MOST_PARAMETERS = 7
_SIMPLE = st.sampled_from(BASE)
PLAIN = st.one_of(_SIMPLE, st.tuples(st.just("[]"), _SIMPLE), st.tuples(st.just(","), _SIMPLE, _SIMPLE))
RECORDS = st.tuples(st.just("both"), PLAIN, _SIMPLE) | st.tuples(st.just("right"), _SIMPLE)


class Term(NamedTuple):
    """`meaning` takes an environment. It maps a variable to a function of the environment in which it is used."""

    text: str
    meaning: Callable


class Function(NamedTuple):
    name: str
    parameters: dict
    result: object
    body: Term

    def meaning(self, arguments, env):
        given = {name: lambda _, value=value: value for name, value in zip(self.parameters, arguments, strict=True)}
        return self.body.meaning(dynamic_part(env) | given)


def dynamic_part(env):
    return {name: env[name] for name in DYNAMIC}


class Generator:
    def __init__(self, draw, qt):
        self.draw, self.qt, self.functions = draw, qt, []
        self.parameters, self.room = {}, 0  # Of the function being built, and how many it may have.
        self.forms = draw(st.permutations(HASKELL + QT if qt else HASKELL))  # Hypothesis favours the first choices.

    def choose(self, options):
        return options[self.draw(st.integers(0, len(options) - 1))]

    def function(self):
        types = self.draw(st.lists(PLAIN | RECORDS if self.qt else PLAIN, min_size=1, max_size=3))
        self.parameters, self.room = {f"v{number}": t for number, t in enumerate(types)}, MOST_PARAMETERS
        result = self.choose([I, B, self.draw(PLAIN)])
        body = self.compound(result, {}, self.choose([2, 1, 3]))
        for _ in range(self.choose([2, 1, 0])):
            body = self.guarded(body, result)
        self.functions.append(Function(f"f{len(self.functions)}", self.parameters, result, body))
        self.parameters, self.room = {}, 0

    def guarded(self, body, t):
        """Adds a condition that grows outwards from a parameter, since only variables leave predicates in a type."""
        name = self.choose(list(self.parameters))
        subject, own, other = variable(name), self.parameters[name], self.term(t, {}, 0)
        for _ in range(self.choose([1, 2, 3])):
            subject, own = self.around(subject, own)
        while has_record(own):
            subject, own = self.around(subject, own)
        return Term(
            f"(if size {subject.text} /= 3 then {body.text} else {other.text})",
            lambda env: (body if size(own, subject.meaning(env)) != 3 else other).meaning(env),
        )

    def around(self, inner, t):
        """A term with the inner one as a part, and its type. Half are of the forms made for just that type."""
        options = [
            (form, letters, at)
            for form in self.forms
            for at, part in enumerate(form.parts)
            if fits(part, t, letters := {})
        ]
        special = [(form, letters, at) for form, letters, at in options if form in QT and form.parts[at] != "a"]
        form, letters, at = self.choose(self.choose([special, options]) or options)
        return self.completed(form, letters, {at: inner}, {}, 0)

    def term(self, t, scope, depth):
        if depth and self.choose([False, True, True, True]):
            return self.compound(t, scope, depth)
        names = [name for name, each in (scope | self.parameters).items() if each == t]
        if len(self.parameters) < self.room and (not names or self.choose([True, False])):
            names = [f"v{len(self.parameters)}"]  # A literal would fix a type that a new parameter leaves open.
            self.parameters[names[0]] = t
        if names and self.choose([True, True, True, False]):
            return variable(self.choose(names))
        if self.qt and t == I and (name := self.choose([None, *DYNAMIC])):
            return Term(name, lambda env: env[name])
        value = self.draw(values(t))
        return Term(literal(t, value), lambda env: value)

    def compound(self, t, scope, depth):
        ways = [self.form] * 6 + [self.let] + [self.rebind] * self.qt
        ways += [self.call] * 3 * any(each.result == t for each in self.functions)
        return self.choose(ways)(t, scope, depth - 1)

    def form(self, t, scope, depth):
        form, letters = self.choose([(form, letters) for form in self.forms if fits(form.type, t, letters := {})])
        return self.completed(form, letters, {}, scope, depth)[0]

    def completed(self, form, letters, given, scope, depth):
        letters = {letter: letters.get(letter) or self.draw(_SIMPLE) for letter in "ab"}
        parts = [given.get(at) or self.term(filled(part, letters), scope, depth) for at, part in enumerate(form.parts)]
        text = form.text % tuple(part.text for part in parts)
        term = Term(text, lambda env: form.meaning(letters, *(part.meaning(env) for part in parts)))
        return term, filled(form.type, letters)

    def let(self, t, scope, depth):
        """A `let` generalises, so its value sees what is bound dynamically where it is used."""
        name, own = f"w{len(scope)}", self.draw(PLAIN)
        value, body = self.term(own, scope, depth), self.term(t, scope | {name: own}, depth)
        return Term(
            f"(let {name} = {value.text} in {body.text})",
            lambda env: body.meaning(env | {name: lambda there: value.meaning(env | dynamic_part(there))}),
        )

    def rebind(self, t, scope, depth):
        name, number, body = self.choose(list(DYNAMIC)), self.draw(values(I)), self.term(t, scope, depth)
        return Term(DYNAMIC[name] % (literal(I, number), body.text), lambda env: body.meaning(env | {name: number}))

    def call(self, t, scope, depth):
        function = self.choose([each for each in self.functions if each.result == t])
        return applied(function, [self.term(each, scope, depth) for each in function.parameters.values()])

    def check(self, function):
        """A binding that is true if the function computes what it should."""
        use = applied(function, [self.term(t, {}, 0) for t in function.parameters.values()])
        claim = f"{use.text} == {literal(function.result, use.meaning(OUTERMOST))}"
        name = function.name.replace("f", "ok")
        return [f"{name} :: Bool", f"{name} = {DYNAMIC['?k'] % (literal(I, 1), claim) if self.qt else claim}"]

    def definition(self, function):
        """Some are in a recursive group, and pass their dictionaries round it."""
        left = " ".join([function.name, *function.parameters])
        if self.choose([True, True, False]):
            return [f"{left} = {function.body.text}"]
        return [f"{left} = const {function.body.text} (h{left})", f"h{left} = {left}"]


def variable(name):
    return Term(name, lambda env: env[name](env))


def applied(function, arguments):
    return Term(
        f"({' '.join([function.name, *(each.text for each in arguments)])})",
        lambda env: function.meaning([each.meaning(env) for each in arguments], env),
    )


class Program(NamedTuple):
    """Each declaration is one line. `verdict` is true if every function computes what it should."""

    suffix: str
    header: str
    declarations: tuple[str, ...]

    @property
    def text(self):
        return "\n".join([self.header, *self.declarations, ""])

    def __repr__(self):
        fixed = (CLASSES + OTHER_SYSTEMS).splitlines()
        return "\n".join(["", self.header, *(each for each in self.declarations if each not in fixed), ""])


@st.composite
def programs(draw, dialects=("qt", "qt", "subtyping", "haskell")):
    dialect = draw(st.sampled_from(dialects))
    generator = Generator(draw, qt=dialect != "haskell")
    for _ in range(draw(st.integers(2, 4))):
        generator.function()
    lines = (CLASSES + OTHER_SYSTEMS * generator.qt).splitlines()
    for function in generator.functions:
        lines += generator.definition(function) + generator.check(function)
    lines.append(f"verdict = and [{', '.join(f'ok{number}' for number in range(len(generator.functions)))}]")
    pragma = {"haskell": HASKELL_PRAGMA, "subtyping": "{-# LANGUAGE Subtyping #-}", "qt": ""}[dialect]
    return Program(".qt" if generator.qt else ".hs", f"{pragma}\nmodule Generated where", tuple(lines))


_OPERAND = re.compile(
    r"\b(?:[vw]\d(?! = )|size|twice|length|fst|even|members|dual|code|scale|True|False)\b|'.'|\(\d :: Int\)"
)
_OPERANDS = ["v0", "v0", "1", "2.5", "[]", "mempty", "minBound", "size", "show", "return", "members", "negate", "'z'"]


def mutated(draw, lines):
    """A function has one operand changed. Some are then ill typed, some ambiguous, and none recurses without end."""
    places = [
        (number, found)
        for number, line in enumerate(lines)
        if (left := re.match(r"f\d[^=]*=", line))
        for found in _OPERAND.finditer(line, left.end())
    ]
    if not places:
        return lines
    number, found = places[draw(st.integers(0, len(places) - 1))]
    line = lines[number][: found.start()] + draw(st.sampled_from(_OPERANDS)) + lines[number][found.end() :]
    return [*lines[:number], line, *lines[number + 1 :]]


@st.composite
def mutants(draw, originals):
    program = draw(originals)
    return program._replace(declarations=tuple(mutated(draw, program.declarations)))
