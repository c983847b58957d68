"""The trees that valid text gives."""

from fractions import Fraction

import pytest
from syntax.shapes import nodes, shape

from qtlang.syntax.dialect import PROMPT
from qtlang.syntax.prompt import parse_input, parse_type
from qtlang.syntax.reader import Reader


def expression(text):
    parsed = parse_input(text, PROMPT)
    assert parsed.diagnostics == []
    return parsed.expression


def declaration(text, library=False):
    module = Reader(".qt", library).read(text)
    assert module.diagnostics == []
    [only] = module.declarations
    return only


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("f x M.y", "(Application f [x M.y])"),
        ("-a * b `M.f` - c", "(Infix [a b c] [* M.f] [[0 (Minus)] [2 (Minus)]])"),
        ("(a + b) + c", "(Infix [(Parenthesised (Infix [a b] [+] [])) c] [+] [])"),
        ("f . g M.. h", "(Infix [f g h] [. M..] [])"),
        ("a $ \\x -> b + c", "(Infix [a (Lambda [x] (Infix [b c] [+] []))] [$] [])"),
        ("(a + b *)", "(LeftSection (Infix [a b] [+] []) *)"),
        ("(! i)", "(RightSection ! i)"),
        ("(,,)", "(,,)"),
        ("(, a,)", "(Tuple [None a None])"),
        ("[a, b ..]", "(Sequence a b None)"),
        ("f r {a = 1} C {}", "(Application f [(Update r [(FieldValue a 1)]) (Construction C [])])"),
        ("do x <- a; let {}; b", "(Do [(Generator x a) (LetStatement [])] b)"),
        ("\\(x : -1) -> _", "(Lambda [(InfixPattern [x -1] [:])] (Hole))"),
        ("\\a@C{} !b ~c -> a", "(Lambda [(AsPattern a (LabelledPattern C [])) (BangPattern b) (LazyPattern c)] a)"),
    ],
)
def test_expression(text, tree):
    assert shape(expression(text)) == tree


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0xFf", 255),
        ("0O17", 15),
        ("007", 7),
        ("1.5e-2", Fraction(3, 200)),
        ("1E3", Fraction(1000)),
        (r"'\''", "'"),
        (r"'\^A'", "\x01"),
        (r"'\DEL'", "\x7f"),
        (r'"\SOH\SO\&H\1234\&5\x41\o101\"\\\^\"', '\x01\x0eH\u04d25AA"\\\x1c'),
        ('"a\\ \n  \\b"', "ab"),
        pytest.param("9" * 10_000, 10**10_000 - 1, id="long integer"),
        pytest.param("0." + "9" * 10_000, 1 - Fraction(1, 10**10_000), id="long fraction"),
    ],
)
def test_literal(text, value):
    assert expression(text).value == value


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("(Either a) b -> [c]", "(FunctionType (TypeApplication Either [a b]) (ListType c))"),
        ("(A a, B) => C => ()", "(QualifiedType [(TypeApplication A [a]) B C] ())"),
        ("forall (f :: * -> *). f", "(ForallType [(TypeBinder f (FunctionType * *))] f)"),
    ],
)
def test_type(text, tree):
    parsed, diagnostics, _ = parse_type(text, PROMPT)
    assert (shape(parsed), diagnostics) == (tree, [])


@pytest.mark.parametrize(
    ("text", "name", "patterns", "bare"),
    [
        ("(+) = 1", "+", "[]", 0),
        ("(f . g) x = 1", ".", "[f g x]", 0),
        ("a : b ++ (c : d) = 1", "++", "[(InfixPattern [a b] [:]) (InfixPattern [c d] [:])]", 1),
        ("f ! x = 1", "!", "[f x]", 0),
        ("f !x = 1", "f", "[(BangPattern x)]", 0),
    ],
)
def test_clause(text, name, patterns, bare):
    clause = declaration(text)
    assert (clause.name.name, shape(clause.patterns), len(clause.bare_operands)) == (name, patterns, bare)


def test_constructors():
    data = declaration("data T = A !X Y | F a :+ !Z | R {x, y :: !Int} deriving Eq")
    assert [shape(constructor) for constructor in data.constructors] == [
        "(ConstructorDeclaration A [(Field None X True) (Field None Y False)] prefix)",
        "(ConstructorDeclaration :+ [(Field None (TypeApplication F [a]) False) (Field None Z True)] infix)",
        "(ConstructorDeclaration R [(Field x Int True) (Field y Int True)] record)",
    ]


def test_class_and_instance():
    assert shape(declaration("class S a => C a b | a -> b").dependencies) == "[(Dependency [a] [b])]"
    assert shape(declaration("instance {-# OVERLAPS #-} S => C")) == "(InstanceDeclaration OVERLAPS [S] C [])"


def test_primitive():
    primitive = declaration('foreign import prim "intAdd" (+) :: Int', library=True)
    assert shape(primitive) == "(PrimitiveDeclaration intAdd + Int)"


def test_header_and_import():
    module = Reader(".hs").read("module A.B (x, T(C), module M) where\nimport qualified M as N hiding (T(..))")
    exports = "[(Item value x None False) (Item type T [C] False) (Item module M None False)]"
    assert shape(module.header) == f"(Header A.B {exports})"
    assert shape(module.imports) == "[(Import M True N True [(Item type T [] True)])]"


def test_spans_hold_their_parentheses_and_no_comment():
    text = "\n\nf :: Maybe (a) -- one\nf (Just x) = g (x) {- two -}\n  where g = id\n"
    module = Reader(".hs").read(text)
    offset = module.places.offset
    written = {text[offset(node.start) : offset(node.end)] for node, _ in nodes(module.declarations)}
    assert {"f :: Maybe (a)", "Maybe (a)", "Just x", "g (x)", "g = id"} <= written
