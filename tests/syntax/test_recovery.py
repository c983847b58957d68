"""A fault costs only the declaration that holds it."""

import pytest

from qtlang.syntax.reader import Reader
from qtlang.syntax.tree import Broken, Clause, Signature


def names(idents):
    return " ".join(ident.name for ident in idents)


def kinds(declarations):
    return [type(declaration) for declaration in declarations]


@pytest.mark.parametrize(
    ("text", "form", "values", "types"),
    [
        ("f x = (", "binding", "f", ""),
        ("f x = R {", "binding", "f", ""),
        ('f x = "', "binding", "f", ""),
        ("f = do", "binding", "f", ""),
        ("(a, b : c) = )", "binding", "a b c", ""),
        ("(x : _) <+> y = )", "binding", "<+>", ""),
        ("x `op` y | = 1", "binding", "op", ""),
        ("(<+>) a = ", "binding", "<+>", ""),
        ("x = 1\n y = 2", "binding", "x y", ""),
        ("f :: Int\n f = 2", "binding", "f", ""),
        ("f, (+) :: Int ->", "signature", "f +", ""),
        ("data Eq a => T a = A a | a :+ a | R {x, y :: a} | deriving Eq", "type", "A :+ R x y", "T"),
        ("data T where\n  A, B :: T", "type", "A B", "T"),
        ("data T = forall a. Show a => C a", "type", "C", "T"),
        ("class Eq a => C [a] where\n  m, n :: a\n  (%) :: a", "type", "m n %", "C"),
        ("type S = ", "type", "", "S"),
        ("instance where", "instance", "", ""),
        ("import qualified", "import", "", ""),
        ('foreign import ccall unsafe "sin" sine :: Double', "binding", "sine", ""),
        ('foreign import prim "add" add :: Int', "binding", "add", ""),
        ("foreign export ccall f :: Int", "other", "", ""),
    ],
)
def test_broken_declaration(text, form, values, types):
    module = Reader(".qt").read(f"before = 1\n{text}\nafter = R {{ a = 1 }}\n")
    assert kinds(module.declarations) == [Clause, Broken, Clause]
    broken = module.declarations[1]
    assert (broken.form, names(broken.values), names(broken.types)) == (form, values, types)
    assert [fault.code for fault in module.diagnostics] == ["unsupported" if "foreign" in text else "syntax"]


@pytest.mark.parametrize("item", ["n = )", "n = (1", "n =", "n = x@y", "n x = case x of\n    1 -> ]\n    2 -> 3"])
@pytest.mark.parametrize("body", ["\n  m :: a\n  {}\n  o = 1", " {{ m :: a;\n  {};\n  o = 1 }}"])
def test_broken_method(item, body):
    module = Reader(".qt").read("class C a where" + body.format(item))
    assert kinds(module.declarations[0].body) == [Signature, Broken, Clause]
    assert len(module.diagnostics) == 1


@pytest.mark.parametrize("text", ["a = 1; b = ); c = 3", "module M where { a = 1; b = (; c = 3 }"])
def test_broken_between_semicolons(text):
    module = Reader(".hs").read(text)
    assert (kinds(module.declarations), len(module.diagnostics)) == ([Clause, Broken, Clause], 1)


@pytest.mark.parametrize("header", ["module M (a b) where", "module M (a", "module M", "module M (a,\n) wher"])
def test_broken_header(header):
    module = Reader(".hs").read(f"{header}\nimport A\na = b where b = 1")
    assert (module.header.name.name, module.header.exports) == ("M", None)
    assert (len(module.imports), kinds(module.declarations), len(module.diagnostics)) == (1, [Clause], 1)


def test_late_import_still_counts():
    module = Reader(".hs").read("x = 1\nimport A")
    assert (len(module.imports), len(module.diagnostics)) == (1, 1)


def test_unclosed_comment_keeps_the_names_that_it_hides():
    module = Reader(".hs").read("a = b\n{- remark\nb = 1\ndata T = C\n")
    assert [names(broken.values) for broken in module.declarations[1:] if broken.values] == ["b", "C"]
    assert len(module.diagnostics) == 1


def test_extension_that_is_off_keeps_its_node():
    assert kinds(Reader(".hs").read("f !x = (x,)").declarations) == [Clause]


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        ("GADTs", "data T where C :: T"),
        ("RankNTypes", "f :: (forall a. a) -> Int"),
        ("EmptyCase", "f x = case x of {}"),
        ("RecordWildCards", "f C {..} = 1"),
    ],
)
def test_lacking_extension_costs_one_error_and_hides_no_other(extension, text):
    module = Reader(".hs").read(f"{{-# LANGUAGE {extension} #-}}\n{text}\nx = )")
    assert [fault.code for fault in module.diagnostics] == ["unsupported", "syntax"]
    assert kinds(module.declarations) == [Broken, Broken]


@pytest.mark.parametrize(
    "text",
    ["x = 1e999999999", "x = " + "1" * 200_000, "f " + "[" * 5000 + "]" * 5000 + " = 1"],
    ids=["exponent", "digits", "pattern"],
)
def test_limit(text):
    assert [fault.code for fault in Reader(".hs").read(text).diagnostics] == ["limit"]


@pytest.mark.parametrize(
    "text",
    ["(" * 5000 + "1" + ")" * 5000, "1" + " + 1" * 5000, "[1" + ", 1" * 5000 + "]", "do" + "\n  a" * 3000],
    ids=["parentheses", "operators", "list", "do"],
)
def test_large_expression(text):
    module = Reader(".hs").read("x = " + text)
    assert (kinds(module.declarations), module.diagnostics) == ([Clause], [])
