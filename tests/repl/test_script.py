import re

import pytest


def test_each_e_is_one_input(qtlang):
    done = qtlang("-e", "isEmpty xs = xs == []", "-e", 'isEmpty ""', "-e", "-1", "-e", "not", "-e", "return ()")
    assert done.returncode == 0
    assert done.stdout.splitlines() == [
        "isEmpty :: Eq a => [a] -> Bool",
        "  simplified from Eq [a] => [a] -> Bool",
        "True",
        "-1",
        "not :: Bool -> Bool",
    ]


def test_an_input_may_be_empty_or_a_comment(qtlang):
    done = qtlang("-e", "", "-e", "--", "-e", "-- why")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_a_file_with_an_error_still_loads(qtlang, write):
    write("a.hs", "good = 1\nbad = not 'x'\n")
    done = qtlang("a.hs", "-e", "good")
    assert (done.returncode, done.stdout) == (0, "1\n")
    assert qtlang("a.hs", "-e", "bad").returncode == 1
    assert qtlang("missing.hs", "-e", "1").returncode == 2


def test_a_script_prints_its_answers_and_nothing_else(qtlang):
    script = "\ufefffact :: Int -> Int\r\nfact 0 = 1\r\nfact n =\r\n  n * fact (n - 1)\r\nfact 5\r\n:t fact 1"
    done = qtlang(stdin=script)
    assert (done.returncode, done.stdout, done.stderr) == (0, "fact :: Int -> Int\n120\nfact 1 :: Int\n", "")


def test_a_script_goes_on_after_each_kind_of_failure(qtlang):
    failures = ["not 'x'", "1 +", "head []", ":lod", ":load", ":reload", ":quit now", ':main "', ":}", "\udcff"]
    done = qtlang(stdin="".join(f"{failure}\n{at}\n" for at, failure in enumerate(failures)) + ":{\n1")
    assert (done.returncode, done.stdout.split()) == (1, [str(at) for at in range(len(failures))])
    assert done.stderr.count("error") == len(failures) + 1
    assert "Did you mean `:load`?" in done.stderr
    assert "`:{` is never closed" in done.stderr


def test_an_action_reads_the_following_lines(qtlang):
    done = qtlang(stdin="fmap words getLine\nnot Haskell\n1\ninteract reverse\nab\nc")
    assert (done.returncode, done.stdout) == (0, '["not","Haskell"]\n1\nc\nba')


def test_load_main_help_and_quit(qtlang, write):
    write("my file.hs", "import System.Environment\nmain = getArgs >>= print\n")
    done = qtlang(stdin=':l "my file"\n:r\n:ma a "b c"\n:h\n:q\n12345\n')
    assert done.returncode == 0
    assert done.stdout.startswith('["a","b c"]\n')
    assert ":type EXPRESSION" in done.stdout
    assert "12345" not in done.stdout


def test_an_answer_comes_before_the_pipe_is_closed(start):
    process = start()
    for question, answer in (("x = True\n", "x :: Bool\n"), ("not x\n", "False\n")):
        process.stdin.write(question)
        process.stdin.flush()
        assert process.stdout.readline() == answer


def test_endless_output_streams_and_ends_with_its_reader(start):
    process = start("-e", "[1 ..]", "-e", "not 'x'")
    assert process.stdout.read(6) == "[1,2,3"
    process.stdout.close()
    (message,) = process.stderr.read().splitlines()
    assert "Broken pipe" in message
    assert process.wait() == 1


def test_looking_ahead_takes_nothing_from_the_script(qtlang):
    assert qtlang(stdin="import System.IO\nisEOF\n12\n").stdout == "False\n12\n"


def test_evaluating_imports_no_command_and_no_editor(process):
    done = process("-e", "1 + 1", PYTHONPROFILEIMPORTTIME="1")
    assert done.stdout == "2\n"
    assert not re.search(r"prompt_toolkit|wcwidth|inquiry|repl\.(commands|grouping|explaining)", done.stderr)


def test_timing_follows_each_run_until_it_is_unset(qtlang):
    printed = qtlang(stdin=":set +s\nx = 'a'\nx\n:unset +s\nx\n").stdout
    assert re.fullmatch(r"x :: Char\n'a'\n\(\d+\.\d\d secs\)\n'a'\n", printed)


SCRIPT = 'f 0 = "é€"\nf n = "b"\n:{\ng x = y\n  where y = x\n:}\nputStrLn (g (f 0))\n'
SAVED = {
    "utf-16": SCRIPT.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": f"\ufeff{SCRIPT}".encode("utf-16-be"),
    "utf-32": SCRIPT.encode("utf-32"),
    "cr": SCRIPT.replace("\n", "\r").encode(),
    "windows-1252": SCRIPT.encode("cp1252"),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_script_as_people_save_it(qtlang, form):
    done = qtlang(stdin=SAVED[form].decode(errors="surrogateescape"))
    assert done.stdout == "f :: (Eq a, Num a) => a -> String\ng :: a -> a\né€\n"
    assert done.stderr == "warning: this input is not UTF-8, and was read as Windows-1252\n" * (form == "windows-1252")


def test_an_argument_is_utf_8_under_any_locale(process):
    done = process("-e", 'length "é😀"', LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0")
    assert (done.stdout, done.stderr) == ("2\n", "")
