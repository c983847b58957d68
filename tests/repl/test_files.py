"""`:save` and `:edit`."""

import errno
import os
import shlex
import sys

import pytest

# Each is a session, and an expression whose value and type must be the same in the file that it saves.
SESSIONS = {
    "values": ("x = 1\nf y = x + y\nx = 2\ng = f x\nx = 'a'", "(x, f 1, g)"),
    "layout": ("x = 1\ng = [x] ++ do y <- [x, x]\n              z <- [y]\n              [z]\nx = 2", "(g, x)"),
    "locals": ("x = 1\nf x = x\ng y = let x = y in x\nh = x\nx = 2", "(f 5, g 6, h)"),
    "let": ("let a = 1; b = 2\nlet c = a\n    d = c + b\na = 5", "(a, b, c, d)"),
    "operators": ("infixr 5 <+>\na <+> b = a - b\nu = 9 <+> 3 <+> (<+>) 2 1\na <+> b = a * b", "(u, 2 <+> 3)"),
    "library": ("ys = map succ [1]\nk map = map\nmap = 7", "(ys, k 1, map)"),
    "imports": (
        "import Data.List\ns = insert 1 []\nimport Data.Set\nimport qualified Data.Map as M",
        "(s, M.size M.empty)",
    ),
    "qualified": ("m = Data.Map.singleton (Data.Char.ord 'a') ()\nData.List.sort []", "m"),
    "types": (
        'data P = P {name :: String}\ngreet :: P -> String\ngreet p = name p ++ p.name\nold = P {name = "a"}\n'
        'data P = P {name :: Char} deriving Show\nlater = (old {name = "b"}).name',
        "(greet old, later, P 'c', name (P 'd'))",
    ),
    "classes": (
        "class C a where m :: a -> Int\ninstance C Bool where m _ = 1\nv = m True\n"
        "class C a where m :: a -> Char\ninstance C Bool where m _ = 'b'",
        "(v, m True)",
    ),
    "instances": (
        'data T = T deriving (Eq, Show)\ninstance Show T where show _ = "1"\ninstance Show T where show _ = "2"',
        "(T, T == T)",
    ),
    "it": ("6 * 7\nx = it\nit + 1\ny = it\n'c'", "(x, y)"),
    "dialects": (
        "z = 1 + length []\nimport Subtype.Numbers\n:set -XSubtyping\nh b = if b then 1 else 2.5",
        "(z, h True)",
    ),
    "braces": (":load braces.hs", "(a, b)"),
    "file": (":load old.lhs\nm = Old.n + 1\nn = 'a'", "(m, n, twice)"),
}


@pytest.mark.parametrize(("session", "probe"), SESSIONS.values(), ids=SESSIONS)
def test_a_saved_file_means_the_same(qtlang, write, session, probe):
    write("old.lhs", "Prose.\n\n> module Old (n) where\n> import Data.Char\n> n = 2\n> twice = (n, (succ.ord) 'a')\n")
    write("braces.hs", "module B where { a =\n1; b = a\n + 1 }")
    questions = f"{probe}\n:type {probe}\n"
    before = qtlang(stdin=f"{session}\n:save new.qt\n{questions}")
    after = qtlang("new.qt", stdin=questions)
    assert (before.stderr, after.stderr) == ("", "")
    assert after.stdout.count("\n") == 2
    assert before.stdout.endswith(after.stdout)


@pytest.mark.parametrize("suffix", [".hs", ".lhs", ".HS", ".Lhs"])
def test_the_file_is_in_the_dialect_of_its_suffix(qtlang, suffix):
    assert qtlang("-e", "n = 1", "-e", "f = (, n)", "-e", f":save a{suffix}").stderr == ""
    assert qtlang(f"a{suffix}", "-e", "(f 'a', n / 2)").stdout == "(('a',1),0.5)\n"


def test_what_nothing_uses_is_left_out_and_comments_stay(qtlang, tmp_path):
    session = "x = 1\ndata T = A\ninstance Show T where show _ = []\n3\nx = 2 -- two\ndata T = A | B\n:save a.qt"
    qtlang(stdin=session)
    assert (tmp_path / "a.qt").read_text() == "x = 2 -- two\n\ndata T = A | B\n"


@pytest.mark.parametrize(
    ("session", "warning"),
    [
        ("x <- return 1\ny = x", "the input for `y` is only a comment"),
        (
            "data T = T\ninstance Eq T where _ == _ = True\ne = T == T\ninstance Eq T where _ == _ = False",
            "`e` uses the earlier `instance Eq T`",
        ),
        ("data T = A deriving Show\na = A\ndata T = A", "the earlier `A` is shown and read as `A_1`"),
    ],
)
def test_what_a_file_cannot_express_is_told(qtlang, session, warning):
    assert warning in qtlang(stdin=f"{session}\n:save a.qt\n").stderr
    assert qtlang("check", "a.qt").returncode == 0


def test_a_full_disk_leaves_the_file_as_it_was(qtlang, write, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    write("a.qt", "precious = 1\n")
    monkeypatch.setattr(os, "fsync", full)
    done = qtlang(stdin="x = 'a'\n:save a.qt\nx\n")
    assert (done.stdout, done.stderr) == ("x :: Char\n'a'\n", "error: cannot write a.qt: No space left on device\n")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a.qt": "precious = 1\n"}


def test_saving_keeps_a_link_and_its_target_s_mode(qtlang, write, tmp_path):
    write("a.qt", "")
    (tmp_path / "a.qt").chmod(0o640)
    (tmp_path / "link.qt").symlink_to("a.qt")
    qtlang(stdin="x = 'a'\n:save link.qt\n")
    assert ((tmp_path / "a.qt").read_text(), (tmp_path / "a.qt").stat().st_mode & 0o777) == ("x = 'a'\n", 0o640)


@pytest.fixture
def editor(tmp_path, monkeypatch, write):
    """One by the name of `vi`, which runs this code."""

    def editor(code):
        write("vi", f"#!{sys.executable} -S\nimport sys\n{code}\n")
        (tmp_path / "vi").chmod(0o755)
        monkeypatch.setenv("VISUAL", shlex.quote(str(tmp_path / "vi")))

    return editor


def test_edit_opens_the_file_at_its_error_and_loads_the_change(qtlang, write, editor):
    write("a.qt", "\nx = not 'a'\n")
    editor("open(sys.argv[2], 'w').write('x = \"%s\"' % sys.argv[1])")
    assert qtlang("a.qt", "-e", ":edit", "-e", "x").stdout == '"+2"\n'


@pytest.mark.parametrize(("code", "complaint"), [("", ""), ("sys.exit(3)", "ended with status 3")])
def test_edit_forgets_nothing_if_nothing_changes(qtlang, write, editor, code, complaint):
    write("a.qt", "")
    editor(code)
    done = qtlang("a.qt", "-e", "y = 'a'", "-e", ":e", "-e", "y")
    assert done.stdout.endswith("'a'\n")
    assert complaint in done.stderr


def test_edit_needs_a_file_and_an_editor(qtlang, monkeypatch):
    monkeypatch.setenv("VISUAL", "./absent")
    assert "use `:edit FILE`" in qtlang("-e", ":edit").stderr
    assert "cannot run the editor `./absent`: No such file" in qtlang("-e", ":edit a.qt").stderr


def test_a_session_outlives_its_folder(qtlang, tmp_path, monkeypatch):
    (tmp_path / "gone").mkdir()
    monkeypatch.chdir(tmp_path / "gone")
    (tmp_path / "gone").rmdir()
    done = qtlang(stdin=f"import Data.Char\nx = ord 'a'\n:save a.qt\n:save {tmp_path}/a.qt\nx")
    assert (done.stdout, done.stderr) == ("x :: Int\n97\n", "error: cannot write a.qt: No such file or directory\n")
    assert (tmp_path / "a.qt").read_text() == "import Data.Char\n\nx = ord 'a'\n"


def test_a_pipe_may_stand_for_a_file(process):
    assert process("check", "--types", "/dev/stdin", stdin="x = 'a'").stdout == "x :: Char\n"
