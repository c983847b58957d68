"""qtlang's own syntax: its trees, its faults, and the Haskell that it must leave alone."""

import pytest
from syntax.shapes import nodes, shape

from qtlang.syntax.dialect import PROMPT
from qtlang.syntax.prompt import is_complete, parse_input, parse_type
from qtlang.syntax.reader import Reader


def declarations(text, suffix=".qt"):
    module = Reader(suffix).read(text)
    assert [fault.message for fault in module.diagnostics] == []
    for node, parent in nodes(module.declarations):
        assert parent is None or parent.start <= node.start <= node.end <= parent.end, shape(node)
    return module.declarations


def body(text, suffix=".qt"):
    return shape(declarations(text, suffix)[0].right.choices[0].body)


def is_(value):
    return f"(RightHandSide [(Guarded [] {value})] [])"


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("{x: 1, y:b|r}", "(RecordLiteral [(FieldValue x 1) (FieldValue y b)] r)"),
        ("f {} {as: 1}", "(Application f [(RecordLiteral [] None) (RecordLiteral [(FieldValue as 1)] None)])"),
        ("{x:-1}", "(RecordLiteral [(FieldValue x (Infix [1] [] [[0 (Minus)]]))] None)"),
        ("{a:1,f:\\x->x}", "(RecordLiteral [(FieldValue a 1) (FieldValue f (Lambda [x] x))] None)"),
        ("{x:?y}", "(RecordLiteral [(FieldValue x ?y)] None)"),
        ("{x: [a, b:c]}", "(RecordLiteral [(FieldValue x (List [a (Infix [b c] [:] [])]))] None)"),
        ("Just {x: 1}", "(Application Just [(RecordLiteral [(FieldValue x 1)] None)])"),
        ("Just {}", "(Construction Just [])"),
        ("(:+) {}", "(Construction :+ [])"),
        ("do {x:y <- a; b}", "(Do [(Generator (InfixPattern [x y] [:]) a)] b)"),
        ("\\case {x:y -> 1}", f"(LambdaCase [(Alternative (InfixPattern [x y] [:]) {is_(1)})])"),
        ("case {} of _ -> 1", f"(Case (RecordLiteral [] None) [(Alternative (Wildcard) {is_(1)})])"),
        ("\\{x:!a | r} -> r", "(Lambda [(RecordPattern [(FieldPattern x (BangPattern a))] r)] r)"),
        ("f r.x.y s", "(Application f [(Selection (Selection r x) y) s])"),
        ("(f r).x", "(Selection (Parenthesised (Application f [r])) x)"),
        ("r {x = 1}.x", "(Selection (Update r [(FieldValue x 1)]) x)"),
        ("r.x {y = 1}", "(Update (Selection r x) [(FieldValue y 1)])"),
        ("f M.x M.r.x ?r.x", "(Application f [M.x (Selection M.r x) (Selection ?r x)])"),
        ("f (.x) (.x.has)", "(Application f [(Selector [x]) (Selector [x has])])"),
        ("(. x)", "(RightSection . x)"),
        ("(.f x)", "(RightSection . (Application f [x]))"),
        ("f. g .h.M.i.Just", "(Infix [f g h M.i Just] [. . . .] [])"),
        ("forall r.x", "(Application forall [(Selection r x)])"),
        ("x :: forall a.a", "(Annotated x (ForallType [(TypeBinder a None)] a))"),
        ("a ? b # c <: d", "(Infix [a b c d] [? # <:] [])"),
        ("f has x :: T", "(Annotated (Application f [has x]) T)"),
        ("let ?x = 1; ?y = 2 in ?x", f"(Let [(ImplicitBinding ?x {is_(1)}) (ImplicitBinding ?y {is_(2)})] ?x)"),
        (
            "let instance C T where m = 1 in m",
            f"(Let [(InstanceDeclaration None [] (TypeApplication C [T]) [(Clause m [] {is_(1)} [])])] m)",
        ),
    ],
)
def test_expression(text, tree):
    assert body(f"it = {text}") == tree
    assert shape(parse_input(text, PROMPT).expression) == tree


PREDICATES = [
    ("r has x :: a -> b", "(Relation has x [r (FunctionType a b)])"),
    ("has has has :: has", "(Relation has has [has has])"),
    ("(r has\n  x :: a)", "(Relation has x [r a])"),
    ("r lacks x", "(Relation lacks x [r])"),
    ("F a lacks x", "(Relation lacks x [(TypeApplication F [a])])"),
    ("{x :: a | r} # {}", "(Relation # None [(RecordType [(FieldType x a)] r) (RecordType [] None)])"),
    ("a <: b -> c", "(Relation <: None [a (FunctionType b c)])"),
    ("a -> b <: c", "(Relation <: None [(FunctionType a b) c])"),
    ("Maybe a <: [b]", "(Relation <: None [(TypeApplication Maybe [a]) (ListType b)])"),
    ("?x :: Int", "(NamedPredicate ?x Int)"),
    ("(zero :: a)", "(NamedPredicate zero a)"),
    ("(M.zero :: a)", "(NamedPredicate M.zero a)"),
    *((f"(({name}) :: a)", f"(NamedPredicate {name} a)") for name in ["+", "-", "*", ".", "#", "<:", "!", "?", "P.+"]),
]


@pytest.mark.parametrize(("text", "tree"), PREDICATES)
def test_predicate(text, tree):
    bare = text[1:-1] if text[0] == "(" else text
    for context, count in ((text, 1), (f"({text})", 1), (f"({bare}, {bare})", 2)):
        source = f"f :: {context} => a\nclass {context} => C a\ninstance {context} => C a\nover f :: {context} => a"
        signature, *others = declarations(source)
        for holder in (signature.type, *others):
            assert [*map(shape, holder.context)] == [tree] * count
    for query, expected in ((text, tree), (bare, tree), (f"P => {text}", f"(QualifiedType [P] {tree})")):
        parsed, faults, _ = parse_type(query, PROMPT)
        assert (shape(parsed), faults) == (expected, [])


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("f :: Maybe {x :: a}", "(Signature [f] (TypeApplication Maybe [(RecordType [(FieldType x a)] None)]))"),
        ("f :: IO {}", "(Signature [f] (TypeApplication IO [(RecordType [] None)]))"),
        ("f :: T has lacks x", "(Signature [f] (TypeApplication T [has lacks x]))"),
        ("f :: C (a :: *) => a", "(Signature [f] (QualifiedType [(TypeApplication C [(KindedType a *)])] a))"),
        ("{x: a} = {}", f"(PatternBinding (RecordPattern [(FieldPattern x a)] None) {is_('(RecordLiteral [] None)')})"),
        ("over (+) :: P => a", "(OverDeclaration + [P] a)"),
        ("instance (*) :: P => a", "(InstanceDeclaration None [P] (NamedPredicate * a) [])"),
        ("instance M.m :: forall a. P => a", "(InstanceDeclaration None [P] (NamedPredicate M.m a) [])"),
        (
            "improve (P, m :: a) using a = b, c = d",
            "(RuleDeclaration [P (NamedPredicate m a)] [(Equation a b) (Equation c d)])",
        ),
        ("coercion M.T <: [] = f", f"(CoercionDeclaration M.T [] {is_('f')})"),
        ("coercion (,) <: (->) = f", f"(CoercionDeclaration (,) -> {is_('f')})"),
        ("coercion (->) <: () = f", f"(CoercionDeclaration -> () {is_('f')})"),
    ],
)
def test_declaration(text, tree):
    assert shape(declarations(text)) == f"[{tree}]"
    if not tree.startswith("(Signature"):
        assert shape(parse_input(text, PROMPT).declarations) == f"[{tree}]"


def test_modifiers():
    [declared] = declarations("class closed local Eq a => C a | -> a, a ->")
    assert declared.modifiers == {"closed", "local"}
    assert shape(declared.dependencies) == "[(Dependency [] [a]) (Dependency [a] [])]"


@pytest.mark.parametrize("suffix", [".qt", ".hs"])
@pytest.mark.parametrize(
    "text",
    [
        "improve guess x = guess\nimprove (a, b) c = a",
        "over = 3\nover :: Int\nover x = x\nover, coercion :: Int\ncoercion A = 1",
        "local f m = closed global overlap using has lacks\nusing <: has = 1\n(#) = 2",
        "f = 1\n  where\n    improve (a, b) using c = a\n    g :: Maybe has\n    x :: Int",
        "class Local local where\n  over :: local",
        "data T has lacks x = T {has :: has, using :: x} | U {} | (:+) {over :: x} | (:-) Int",
        "module M where { x:xs = [1]; y = 2 }",
        "module M where {}",
    ],
)
def test_haskell_is_left_alone(text, suffix):
    found = {type(node).__name__ for node, _ in nodes(declarations(text, suffix))}
    assert not [name for name in found if name.startswith(("Record", "Rule", "Over", "Coercion", "Relation"))]


def test_a_haskell_file_keeps_its_dots_and_question_marks():
    assert body("f = g.h?x (.y)", ".hs") == "(Infix [g h (Application x [(RightSection . y)])] [. ?] [])"
    assert body("improve (Just a) using b = a", ".hs") == "a"
    assert body("{-# LANGUAGE ImplicitParams #-}\nf = g ?x\nf :: (?x :: a) => a", ".hs") == "(Application g [?x])"


def test_extensions():
    module = Reader(".qt").read("{-# LANGUAGE Subtyping, DeferInstances #-}")
    assert module.diagnostics == []
    assert {"Subtyping", "MonoLiterals", "DeferInstances", "ImplicitParams"} <= module.dialect.extensions


@pytest.mark.parametrize(
    ("suffix", "marked", "words"),
    [
        (".qt", "class local ⟦global⟧ C a", "both `local` and `global`"),
        (".qt", "class closed ⟦closed⟧ C a", "already"),
        (".qt", "⟦?x⟧ = 1", "bound locally"),
        (".qt", "instance C T where ⟦?x⟧ = 1", "bound locally"),
        (".qt", "f = let ?x = 1; ⟦y = 2⟧ in y", "nothing else"),
        (".qt", "f :: ⟦a <: b⟧", "belongs in a context"),
        (".qt", "f :: (⟦r has x :: a⟧) -> a", "belongs in a context"),
        (".qt", "instance ⟦a <: b⟧", "built in"),
        (".qt", "instance ⟦?x :: Int⟧", "bound by a `let`"),
        (".qt", "improve ⟦()⟧ using a = b", "at least one"),
        (".qt", "improve (C a) ⟦using⟧", "expected a type"),
        (".qt", "coercion A <: ⟦Maybe a⟧ = f", "no arguments"),
        (".qt", "⟦coercion Maybe a⟧ <: [a] = f", "no arguments"),
        (".qt", "over ⟦M.x⟧ :: a", "qualified"),
        (".qt", "f = {x: 1, y ⟦=⟧ 2}", "expected `:`"),
        (".qt", "f = {x: 1, ⟦M.y⟧: 2}", "qualifier"),
        (".qt", "f = ⟦{⟧x = 1}", "`x: value`"),
        (".qt", "f :: {x⟦:⟧ Int}", "expected `::`"),
        (".qt", "f r = case r of ⟦{⟧x: a} -> a", "opens a block"),
        (".qt", "f r = let ⟦{⟧x: a, y: b} = r in a", "opens a block"),
        (".qt", "f r = do ⟦{⟧x: a} <- r", "opens a block"),
        (".qt", "⟦f.g⟧ = 1", "put spaces around"),
        (".qt", "f :: (⟦r has x⟧) => r", "`r has label :: type`"),
        (".qt", "f :: ⟦r lacks X⟧ => r", "`r lacks label`"),
        (".qt", "f :: {x⟦,⟧ y :: Int}", "expected `::`"),
        (".qt", "f = 1 where ⟦over x⟧ :: Int", "at the top level"),
        (".qt", "data T = A\n⟦{⟧x :: Int}", "not indented enough"),
        (".hs", "data T ⟦{x :: Int}⟧", "after `=` and a constructor"),
        (".hs", "instance C T {m ⟦=⟧ 1}", "after a `where`"),
        (".hs", "⟦over⟧ x :: a", "`.qt` file"),
        (".hs", "⟦improve⟧ (C a, C b) using a = b", "`.qt` file"),
        (".hs", "⟦coercion⟧ A <: B = f", "`.qt` file"),
        (".hs", "class ⟦closed⟧ C a", "`.qt` file"),
        (".hs", "instance ⟦m :: Int⟧ where m = 1", "`.qt` file"),
        (".hs", "f = let ⟦instance⟧ C T in 1", "`.qt` file"),
        (".hs", "f :: (⟦m :: a⟧) => a", "`.qt` file"),
        (".hs", "f :: (⟦r has x :: a⟧) => a", "`.qt` file"),
        (".hs", "f :: (⟦r lacks x⟧) => a", "`.qt` file"),
        (".hs", "f :: ⟦{x :: a}⟧", "`.qt` file"),
        (".hs", "f = ⟦{⟧x: 1}", "`.qt` file"),
        (".hs", "f = g ⟦{⟧x: 1}", "`.qt` file"),
        (".hs", "f = ⟦?x⟧", "LANGUAGE ImplicitParams"),
        (".hs", "f :: (⟦?x⟧ :: a) => a", "LANGUAGE ImplicitParams"),
    ],
)
def test_fault(suffix, marked, words):
    source = marked.replace("⟦", "").replace("⟧", "")
    module = Reader(suffix).read(source)
    [fault] = module.diagnostics
    start, end = map(module.places.offset, (fault.span.start, fault.span.end))
    assert f"{source[:start]}⟦{source[start:end]}⟧{source[end:]}" == marked, fault.message
    assert (fault.code, words in fault.message) == ("syntax", True), fault.message


def test_haskell_98_has_patterns_that_qtlang_lacks():
    [fault] = Reader(".hs").read("{-# LANGUAGE Haskell98 #-}\nf (n + 1) = n").diagnostics
    assert (fault.code, "NPlusKPatterns" in fault.message) == ("unsupported", True)


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("over x :: ->", "(Broken other [x] [])"),
        ("over x", "(Broken other [x] [])"),
        ("over (+) ::", "(Broken other [+] [])"),
        ("instance x :: where", "(Broken other [x] [])"),
        ("instance (==) :: ] where", "(Broken other [==] [])"),
        ("improve (C a) using a", "(Broken other [] [])"),
        ("coercion A <: B =", "(Broken other [] [])"),
        ("class closed C a b ]", "(Broken type [] [C])"),
        ("{x: a, y: b} = ]", "(Broken binding [a b] [])"),
        ("f {x: a | r} = ]", "(Broken binding [f] [])"),
    ],
)
def test_guess(text, tree):
    module = Reader(".qt").read(text)
    assert (shape(module.declarations), len(module.diagnostics)) == (f"[{tree}]", 1)


@pytest.mark.parametrize(
    "text",
    ["{x: 1,", "{x:", "over x ::", "improve (C a) using", "improve (C a) using a", "coercion A <: B", "let ?x ="],
)
def test_incomplete(text):
    assert not is_complete(text, PROMPT)


@pytest.mark.parametrize("text", ["{x: 1}", "{}", "r.x", "over x :: a", "coercion A <: B = f", "let ?x = 1", "{x: ]"])
def test_complete(text):
    assert is_complete(text, PROMPT)


@pytest.mark.parametrize(
    ("text", "words"),
    [("let ?x = 1", "bound locally"), ("?x = 1", "bound locally"), ("over x :: ]", "]"), ("{x: 1, y}", "expected `:`")],
)
def test_fault_at_the_prompt(text, words):
    [fault] = parse_input(text, PROMPT).diagnostics
    assert words in fault.message
