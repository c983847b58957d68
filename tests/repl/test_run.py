def test_arguments_reach_the_program_untouched(qtlang, write):
    write("a.hs", "import System.Environment\nmain = getArgs >>= print\n")
    assert qtlang("run", "a.hs", "--", "-i", "--help", "a b", "").stdout == '["--","-i","--help","a b",""]\n'


def test_the_program_has_the_standard_streams_and_the_exit_status(process, write):
    write("a.hs", "import System.Exit\nmain = interact reverse >> exitWith (ExitFailure 7)\n")
    done = process("run", "a.hs", stdin="añb", LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0")
    assert (done.returncode, done.stdout, done.stderr) == (7, "bña", "")


def test_a_program_with_an_error_does_not_start(qtlang, write):
    write("a.hs", "main = putStrLn \"ran\"\nbad = not 'x'\n")
    done = qtlang("run", "a.hs")
    assert (done.returncode, done.stdout) == (1, "")
    assert "error[type-mismatch]" in done.stderr


def test_a_warning_goes_to_standard_error(qtlang, write):
    write("a.hs", "class C a where m :: a\ninstance C Int\nmain = print 1\n")
    done = qtlang("run", "a.hs")
    assert (done.returncode, done.stdout) == (0, "1\n")
    assert "warning[missing-method]" in done.stderr


def test_an_ambiguous_main_fails_at_its_definition(qtlang, write):
    write("a.qt", '\nmain = putStrLn (show (read "1"))\n')
    done = qtlang("run", "a.qt")
    assert done.returncode == 1
    assert done.stderr.splitlines()[-1].startswith("error: a.qt:2:1: ambiguous type")


def test_the_newline_mode_of_a_file_changes_after_a_read(qtlang, write):
    write("lines.txt", "a\r\nb\r\n")
    body = "hGetLine h >>= print; hSetNewlineMode h universalNewlineMode; hGetLine h >>= print"
    write("a.hs", f'import System.IO\nmain = withFile "lines.txt" ReadMode (\\h -> do {{ {body} }})\n')
    assert qtlang("run", "a.hs").stdout == '"a\\r"\n"b"\n'


def test_a_failure_is_a_plain_message(qtlang, write):
    write("a.hs", 'main = error "bo\\ESCom"\n')
    done = qtlang("run", "a.hs")
    assert done.returncode == 1
    assert "bo\\x1bom" in done.stderr


def test_there_must_be_a_file_and_a_main(qtlang, write):
    write("a.hs", "module A where\n")
    done = qtlang("run", "a.hs")
    assert done.returncode == 1
    assert done.stderr.startswith("a.hs:1:1: error[scope]: this file has no `main` to run\n")
    assert qtlang("run", "missing.hs").returncode == 2
