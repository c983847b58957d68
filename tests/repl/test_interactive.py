import os

CTRL_C, CTRL_D, CTRL_R, UP, ALT_ENTER = "\x03", "\x04", "\x12", "\x1b[A", "\x1b\r"


def test_answers(terminal):
    repl = terminal()
    repl.enter("f xs = xs == []", "f :: Eq a => [a] -> Bool", "  simplified from Eq [a] => [a] -> Bool")
    repl.enter('f "a"', "False", "  :: Bool")
    repl.enter("not", "not :: Bool -> Bool")
    repl.enter('putStr "no line end"', "no line end")
    repl.send(CTRL_D)
    assert repl.status() == 0


def test_an_improvement_is_named(repl):
    repl.send("class C e c | c -> e where\rput :: e -> c -> c\r\r")
    repl.wait_for("  |   put :: e -> c -> c", "qt>")
    repl.enter(
        "two x y c = put x (put y c)",
        "two :: C a b => a -> a -> b -> b",
        "  improved from (C a b, C c b) => a -> c -> b -> b",
    )


def test_inputs_of_several_lines(repl):
    repl.send("True &&\rFalse\r")
    repl.wait_for("qt> True &&", "  |   False", "False", "  :: Bool", "qt>")
    repl.send("f :: Int -> Int\rf 0 = 1\rf n = n\r\r")
    repl.wait_for("qt> f :: Int -> Int", "  | f 0 = 1", "  | f n = n", "f :: Int -> Int", "qt>")
    repl.send(f"g 'a' = 'b'{ALT_ENTER}g c = c\r")
    repl.wait_for("  | g c = c", "g :: Char -> Char", "qt>")
    repl.send(":{\ra = b\r\rb = True\r:}\r")
    repl.wait_for("  | :}", "a :: Bool", "b :: Bool", "qt>")
    repl.send("a :: Bool\r\r")
    repl.wait_for("qt> a :: Bool", "True", "  :: Bool", "qt>")
    repl.send("h = do\r  putChar 'a'\r  putChar 'b'\r\r")
    repl.wait_for("  |   putChar 'a'", "  |   putChar 'b'", "h :: IO ()", "qt>")
    repl.send("\x1b[200~k :: Bool\rk = c\r  where c = False\r\rnot k\x1b[201~\r")
    repl.wait_for("k :: Bool", "True", "  :: Bool", "qt>")


def test_ctrl_c_loses_nothing(repl):
    repl.enter("x = True", "x :: Bool")
    repl.send('putStrLn "started" >> print (length [1 ..])\r')
    repl.wait_for("started")
    repl.send(CTRL_C)
    repl.wait_for("Interrupted", "qt>")
    repl.send("half typed" + CTRL_C)
    repl.wait_for("qt> half typed", "qt>")
    repl.enter("x", "True", "  :: Bool")


def test_ctrl_c_stops_a_check(repl):
    os.mkfifo(repl.folder / "slow.hs")
    repl.enter("x = True", "x :: Bool")
    repl.send(":load slow.hs\r")
    with open(repl.folder / "slow.hs", "w"):  # Opens once the check has started, and holds it there.
        repl.send(CTRL_C)
        repl.wait_for("Interrupted", "qt>")
    repl.enter("x", "True", "  :: Bool")


def test_an_action_reads_the_terminal(repl):
    repl.send('putStr "name:" >> getLine\r')
    repl.wait_for("name:")
    repl.send("Ada\r")
    repl.wait_for("name:Ada", '"Ada"', "  :: IO String", "qt>")


def test_a_key_is_read_without_enter_and_a_line_can_be_edited(repl):
    repl.send('do { putStr "key:"; c <- getChar; putStr " line:"; fmap (c :) getLine }\r')
    repl.wait_for("key:")
    repl.send("y")
    repl.wait_for("key:y line:")
    repl.send("ex\x7fs\r")
    repl.wait_for('"yes"', "  :: IO [Char]", "qt>")


def test_load_lists_the_bindings_and_reload_sees_a_change(terminal, write):
    write("some.hs", "a = True\n")
    repl = terminal("some.hs")
    repl.wait_for("a :: Bool", "Loaded some.hs.", "qt>")
    write("some.hs", "".join(f"b{at} = 'x'\n" for at in range(40)))
    repl.send(":r\r")
    repl.wait_for("b11 :: Char", "... and 28 more", "Loaded some.hs.", "qt>")
    repl.send(":lo\t")
    repl.wait_to_see("qt> :load")
    repl.send(" so\t")
    repl.wait_to_see("qt> :load some.hs")


def test_two_repls_share_the_history(terminal, tmp_path):
    first, second = terminal(), terminal()
    first.enter("one = 'a'", "one :: Char")
    second.enter("two = 'b'", "two :: Char")
    third = terminal()
    third.enter("()", "()", "  :: ()")
    third.send(UP + UP)
    third.wait_for("qt> two = 'b'", " two :: Char")
    third.send(CTRL_R + "one\r\r")
    third.wait_for("qt> one = 'a'", "one :: Char", "qt>")
    assert (tmp_path / "state/qtlang/history").stat().st_mode & 0o077 == 0


def test_the_history_works_without_its_folder(terminal, write):
    write("state", "a file in the folder's place")
    repl = terminal()
    repl.enter("x = 'a'", "x :: Char")
    repl.send(UP)
    repl.wait_for("qt> x = 'a'", " x :: Char")


def test_colour_unless_it_is_declined(terminal):
    for variables, colours in (({}, ("red", "green")), ({"NO_COLOR": "1"}, ("default", "default"))):
        repl = terminal(**variables)
        repl.send('not "s"\r1 :: Int\r')
        repl.wait_for("1", "  :: Int", "qt>")
        assert (repl.cell("error[").fg, repl.cell("1 :: Int").fg) == colours


def test_an_interrupted_result_can_be_asked_for_again(repl):
    repl.enter("import Debug.Trace")
    repl.enter('n <- return (trace "counting" (length [1 ..]))', "n :: Int")
    for _ in range(2):
        repl.clear()
        repl.send("n\r")
        repl.wait_for("qt> n", "counting")
        repl.send(CTRL_C)
        repl.wait_for("Interrupted", "qt>")


def test_the_bar_shows_the_type_of_what_is_typed(repl):
    for keys, line, bar in [
        ("map not", "qt> map not", " :: [Bool] -> [Bool]"),
        (" []", "qt> map not []", " :: [Bool]"),
        (CTRL_C + "f x = [x]", "qt> f x = [x]", " f :: a -> [a]"),
        (CTRL_C + "s <- getLine", "qt> s <- getLine", " s :: String"),
        (CTRL_C + ":t fst", "qt> :t fst", " :: (a, b) -> a"),
        (CTRL_C + ":ki", "qt> :ki", " :kind TYPE  show the kind"),
    ]:
        repl.send(keys)
        repl.wait_for(line, bar)
    repl.send(" Int\r")
    repl.wait_for("qt> :ki Int", "Int :: *", "qt>")
    assert "not in scope" in repl.ask("f")[0]


def test_tab_completes_and_shows_types(repl):
    repl.enter("point = {across: 'a', down: True}", "point :: {across :: Char, down :: Bool}")
    for keys, line in [
        ("poi\t", "point"),
        (".ac\t", "point.across"),
        (CTRL_C + "import Data.Ch\t", "import Data.Char"),
    ]:
        repl.send(keys)
        repl.wait_to_see(f"qt> {line}")
    repl.send(CTRL_C + "zipW\t")
    repl.wait_to_see("zipWith ", ":: (a -> b -> c) -> [a] -> [b] -> [c]")
    repl.send("\t\t")
    repl.wait_to_see("qt> zipWith3")


def test_an_explanation_marks_each_change(repl):
    repl.enter("f xs = xs == []", "f :: Eq a => [a] -> Bool", "  simplified from Eq [a] => [a] -> Bool")
    assert repl.ask(":explain f")[-1].strip() == "Eq a => [a] -> Bool"
    assert [repl.cell(text).bold for text in ("Eq a =>", "[a] -> Bool")] == [True, False]
    assert repl.ask(":core f") == ["f dEq xs = (==) (<Eq [a]> dEq) xs []"]
    assert [repl.cell(text).bold for text in ("<Eq", "dEq", "xs")] == [True, True, False]
    assert repl.ask(":prove Eq [a]")[1] == "└─ Eq a   stuck"
    assert repl.cell("Eq a   stuck").fg == "red"


def test_long_lines_break_between_words(repl):
    names = [f"v{at}" for at in range(16)]
    answer = repl.ask(f"f {' '.join(names)} = [v0, v1]")
    assert len(answer) == 2 and answer[1].startswith("  ")
    assert " ".join(map(str.strip, answer)) == f"f :: a -> {' -> '.join('abcdefghijklmno')} -> [a]"


def test_the_first_run_says_what_it_is_doing(terminal, tmp_path):
    repl = terminal(until=None, QTLANG_CACHE=str(tmp_path / "cache"))
    repl.wait_to_see("Preparing the library")
    repl.send(CTRL_C)
    repl.wait_for("Interrupted", "qt>")
    assert not any("Preparing" in line for line in repl.lines)


def test_a_clause_that_replaces_its_fellow_is_told(repl):
    repl.enter("f 'a' = True", "f :: Char -> Bool")
    repl.enter(
        "f _ = False", "f :: a -> Bool", "  This replaces the clause before. Alt-Enter adds a clause to an input."
    )
    repl.enter("f _ = True", "f :: a -> Bool")


def test_a_paste_keeps_its_indentation(repl):
    repl.send("data T = A\r       | B\r\rf B = A\r")
    repl.wait_for("  |        | B", "qt> f B = A", "f :: T -> T", "qt>")
    repl.send("\x1b[200~g = h\r\twhere h = B\x1b[201~\r")
    repl.wait_for("  |         where h = B", "g :: T", "qt>")
