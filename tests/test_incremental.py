"""Counts the binding groups that an edit makes the service check again."""

import pytest
from benchmarks.workload import module as workload

from qtlang.service import Service

PROGRAM = """\
module M where

infixl 6 <+>

class Sized a where size :: a -> Int
instance Sized Bool where size _ = 1

a <+> b = a ++ b

base x = x && True
user y = base y
far z = user z
joined s = s <+> s <+> s
measured = size True
alone = 'a'
"""


class Editor:
    def __init__(self, text, suffix=".hs"):
        self.document, self.suffix = Service().untitled("M", suffix), suffix
        self.show(text)

    def show(self, text):
        self.text = text
        self.document.edit(text)
        self.analysis = self.document.check()
        fresh = Service().untitled("M", self.suffix)
        fresh.edit(text)
        assert answers(self.analysis) == answers(fresh.check())

    def replace(self, old, new):
        assert old in self.text
        self.show(self.text.replace(old, new, 1))
        return sorted(self.document.checked_again)

    def type_of(self, name):
        return next(each.type for each in self.analysis.bindings() if each.name == name)

    @property
    def codes(self):
        return [problem.code for problem in self.analysis.problems]


def answers(analysis):
    return analysis.problems, analysis.bindings()


def test_a_blank_line_at_the_top_checks_nothing():
    assert Editor(PROGRAM).replace("module", "\nmodule") == []


def test_a_comment_moves_the_diagnostics_without_checking():
    editor = Editor(PROGRAM + "wrong = not 'x'\n")
    assert editor.replace("base x", "-- A remark.\nbase x") == []
    assert editor.codes == ["type-mismatch"]


def test_a_body_that_keeps_its_type_checks_one_group():
    assert Editor(PROGRAM).replace("x && True", "not x") == ["base"]


def test_a_body_that_gains_a_dependency_checks_one_group():
    assert Editor(PROGRAM).replace("alone = 'a'", "alone = if far True then 'a' else 'b'") == ["alone"]


def test_a_change_of_type_stops_where_a_type_stays():
    editor = Editor(PROGRAM.replace("far z = user z", "far z = const () (user z) `seq` not z\nlast' = far"))
    assert editor.replace("x && True", "[x && True]") == ["base", "far", "user"]


def test_a_signature_shields_its_users():
    editor = Editor(PROGRAM.replace("user y", "user :: Bool -> Bool\nuser y"))
    assert editor.replace("x && True", "x") == ["base", "user"]


def test_a_fixity_checks_the_chains_that_use_it():
    assert Editor(PROGRAM).replace("infixl 6", "infixr 5") == ["joined"]


def test_an_instance_body_checks_no_group():
    assert Editor(PROGRAM).replace("size _ = 1", "size _ = 2") == []


def test_an_instance_for_another_type_checks_no_group():
    assert Editor(PROGRAM).replace("a <+> b", "instance Sized () where size _ = 0\na <+> b") == []


def test_an_instance_mends_an_earlier_error():
    editor = Editor(PROGRAM + "letter = size 'x'\n")
    assert editor.codes == ["no-instance"]
    assert editor.replace("a <+> b", "instance Sized Char where size _ = 1\na <+> b") == ["letter"]
    assert editor.codes == []


def test_removing_an_instance_checks_its_users():
    editor = Editor(PROGRAM)
    assert editor.replace("instance Sized Bool where size _ = 1\n", "") == ["measured"]
    assert editor.codes == ["no-instance"]


def test_a_definition_mends_an_unknown_name():
    editor = Editor(PROGRAM + "early = later\n")
    assert editor.replace("alone =", "later = ()\nalone =") == ["early", "later"]


def test_removing_the_use_that_fixed_a_restricted_binding():
    editor = Editor(PROGRAM + "width = 3\ncut xs = take width xs\nwider n = n + width\n")
    assert editor.type_of("width") == "Int"
    assert editor.replace("take width xs", "take 3 xs") == ["cut"]
    assert (editor.type_of("width"), editor.type_of("wider")) == ("Integer", "Integer -> Integer")


def test_the_trace_names_the_use_that_fixed_a_restricted_binding():
    editor = Editor("width = 3\ncut xs = take width xs\n")
    explanation = editor.analysis.bindings(explain=True)[0].explanation
    assert explanation.principal == "Num a => a"
    assert "in `cut`" in explanation.steps[0].reason
    assert explanation.steps[-1].type == "Int"


def test_a_broken_declaration_costs_only_itself():
    editor = Editor(PROGRAM)
    assert editor.replace("alone = 'a'", "alone = ('a'") == []
    assert (editor.codes, editor.type_of("far")) == (["syntax"], "Bool -> Bool")


def test_an_edit_reaches_the_modules_that_import_it(tmp_path):
    (tmp_path / "A.hs").write_text("module A where\nx = True\ny = 'y'\n")
    (tmp_path / "B.hs").write_text("module B where\nimport A\np = [x]\nq = [y]\n")
    service = Service()
    importer = service.document(str(tmp_path / "B.hs"))
    importer.check()
    service.document(str(tmp_path / "A.hs")).edit("module A where\nx = ()\ny = 'y'\n")
    assert [each.type for each in importer.check().bindings()] == ["[()]", "[Char]"]
    assert importer.checked_again == ["p"]


@pytest.mark.parametrize("suffix", [".hs", ".qt"])
def test_the_workload(suffix):
    editor = Editor(workload(500), suffix)
    assert editor.codes == []
    assert editor.replace("(map id xs)", "(map id (reverse xs))") == ["sorted0"]


def test_an_instance_disturbs_only_the_predicates_that_it_could_match():
    editor = Editor(
        "class N a where n :: a -> Int\ninstance N (Maybe Int) where n _ = 1\nuse = n (Just (1 :: Int))\n"
        "instance size :: Bool -> Int where size = fromEnum\nsized = size True\nunknown x = size x\n",
        ".qt",
    )
    assert editor.replace("use =", "instance N (Maybe Bool) where n _ = 2\nuse =") == []
    assert editor.replace("sized =", "instance size :: () -> Int where size _ = 0\nsized =") == ["unknown"]


def test_the_last_pass_does_not_tell_which_binding_was_edited():
    editor = Editor("{-# LANGUAGE ImplicitParams #-}\nfirst = (?x)\nsecond = ?x\n")
    assert editor.replace("(?x)", "?x") == ["first"]
    assert [each.code for each in editor.analysis.problems] == ["no-instance"]
