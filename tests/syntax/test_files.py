"""Files as people save them: encodings, line ends, literate text and pragmas."""

import pytest
from syntax.shapes import shape

from qtlang.syntax.encoding import decode
from qtlang.syntax.reader import Reader

CLEAN = 'f x = y\n  where y = "é"\nlast = 1\n'


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".hs", "\ufeff" + CLEAN),
        (".hs", "#!/usr/bin/env runghc\n" + CLEAN),
        (".hs", "\ufeff#!runghc\r\n" + CLEAN.replace("\n", "  \r\n")),
        (".hs", CLEAN.replace("\n", "\r").rstrip()),
        (".hs", CLEAN.replace(" ", "\xa0")),
        (".hs", CLEAN.replace("  ", "\t").replace("last", "\flast")),
        (".lhs", 'Prose {-\n\n> f x = y\n>   where y = "é"\n\nMore "prose\n\n> last = 1'),
        (".lhs", "Prose\r\n\\begin{code}\r\n" + CLEAN + "\\end{code}\r\nProse"),
    ],
)
def test_same_as_a_clean_file(suffix, text):
    module = Reader(suffix).read(text)
    assert module.diagnostics == []
    assert shape(module.declarations) == shape(Reader(".hs").read(CLEAN).declarations)
    position = module.declarations[-1].start
    assert module.places.offset(position) == text.index("last")
    assert module.places.position(text.index("last") + 2) == position + 2


@pytest.mark.parametrize("text", ["", "\n", "-- nothing", "{- nothing -}", "module M where"])
def test_empty(text):
    module = Reader(".hs").read(text)
    assert (module.declarations, module.diagnostics) == ([], [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("prose\n> x = 1", "blank line"),
        ("\\begin{code}\nx = 1", "no `\\end{code}`"),
        ("> x = 1\n\n\\end{code}", "no `\\begin{code}`"),
    ],
)
def test_literate_fault(text, words):
    module = Reader(".lhs").read(text)
    assert [words in fault.message for fault in module.diagnostics] == [True]
    assert len(module.declarations) == 1


def test_a_literate_file_with_only_prose():
    assert ["no program" in fault.message for fault in Reader(".lhs").read("x = 1").diagnostics] == [True]


def test_an_open_record_as_the_fields_of_a_constructor():
    [fault] = Reader(".qt").read("data Open r = Open {x :: Int | r}").diagnostics
    assert "`C ({x :: Int | r})`" in fault.message


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_certain_encoding(encoding):
    assert decode(CLEAN.encode(encoding)) == (CLEAN, [])


@pytest.mark.parametrize("encoding", ["Windows-1252", "UTF-16-LE", "UTF-16-BE"])
def test_guessed_encoding(encoding):
    text, [warning] = decode(CLEAN.encode(encoding))
    assert (text, warning.severity) == (CLEAN, "warning")
    assert encoding in warning.message


@pytest.mark.parametrize("data", [b"\x7fELF\2\1\1" + bytes(57), bytes(range(256)), bytes(range(1, 32)) * 9])
def test_binary(data):
    text, [error] = decode(data)
    assert (text, error.severity) == ("", "error")
    assert "binary" in error.message


def test_pragmas_imply_and_switch_off():
    module = Reader(".hs").read("{-# LANGUAGE FunctionalDependencies, Safe, NoImplicitPrelude #-}")
    implied = {"FunctionalDependencies", "MultiParamTypeClasses", "ConstrainedClassMethods", "NoImplicitPrelude"}
    assert (module.dialect.extensions, module.diagnostics) == (implied, [])
    dialect = Reader(".qt").read("{-# LANGUAGE NoLambdaCase, MonomorphismRestriction #-}").dialect
    assert [dialect.has(name) for name in ("LambdaCase", "NoMonomorphismRestriction", "BangPatterns")] == [0, 0, 1]


def test_pragma_faults():
    module = Reader(".hs").read("{-# LANGUAGE GADTs, GADTs, LamdaCase #-}\n{-# LANGUAGE #-}\n{-# OPTIONS -O #-}")
    assert module.dialect.lacking == {"GADTs"}
    assert [fault.code for fault in module.diagnostics] == ["unsupported", "unsupported", "syntax"]
    assert "Did you mean LambdaCase?" in module.diagnostics[1].message
