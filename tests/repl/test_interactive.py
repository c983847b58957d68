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


def test_an_improvement_is_named(terminal):
    repl = terminal()
    repl.enter("{-# LANGUAGE FunctionalDependencies #-}")
    repl.send("class C e c | c -> e where\rput :: e -> c -> c\r\r")
    repl.wait_for("  |   put :: e -> c -> c", "qt>")
    repl.enter(
        "two x y c = put x (put y c)",
        "two :: C a b => a -> a -> b -> b",
        "  improved from (C a b, C c b) => a -> c -> b -> b",
    )


def test_inputs_of_several_lines(terminal):
    repl = terminal()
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
    repl.wait_for("  |   putChar 'a'", "  |   putChar 'b'", "h :: IO ()", "  simplified from Monad IO => IO ()", "qt>")
    repl.send("\x1b[200~k :: Bool\rk = c\r  where c = False\r\rnot k\x1b[201~\r")
    repl.wait_for("k :: Bool", "True", "  :: Bool", "qt>")


def test_ctrl_c_loses_nothing(terminal):
    repl = terminal()
    repl.enter("x = True", "x :: Bool")
    repl.send('putStrLn "started" >> print (length [1 ..])\r')
    repl.wait_for("started")
    repl.send(CTRL_C)
    repl.wait_for("Interrupted", "qt>")
    repl.send("half typed" + CTRL_C)
    repl.wait_for("qt> half typed", "qt>")
    repl.enter("x", "True", "  :: Bool")


def test_ctrl_c_stops_a_check(terminal, tmp_path):
    os.mkfifo(tmp_path / "slow.hs")
    repl = terminal()
    repl.enter("x = True", "x :: Bool")
    repl.send(":load slow.hs\r")
    with open(tmp_path / "slow.hs", "w"):  # Opens once the check has started, and holds it there.
        repl.send(CTRL_C)
        repl.wait_for("Interrupted", "qt>")
    repl.enter("x", "True", "  :: Bool")


def test_an_action_reads_the_terminal(terminal):
    repl = terminal()
    repl.send('putStrLn "name?" >> getLine\r')
    repl.wait_for("name?")
    repl.send("Ada\r")
    repl.wait_for("Ada", '"Ada"', "  :: IO String", "qt>")


def test_load_lists_the_bindings_and_reload_sees_a_change(terminal, write):
    write("some.hs", "a = True\n")
    repl = terminal("some.hs")
    repl.wait_for("a :: Bool", "Loaded some.hs.", "qt>")
    write("some.hs", "".join(f"b{at} = 'x'\n" for at in range(40)))
    repl.send(":r\r")
    repl.wait_for("b11 :: Char", "... and 28 more", "Loaded some.hs.", "qt>")
    repl.send(":lo\t")
    repl.wait_for("qt> :load")
    repl.send(" so\t")
    repl.wait_for("qt> :load some.hs")


def test_two_repls_share_the_history(terminal, tmp_path):
    first, second = terminal(), terminal()
    first.enter("one = 'a'", "one :: Char")
    second.enter("two = 'b'", "two :: Char")
    third = terminal()
    third.enter("()", "()", "  :: ()")
    third.send(UP + UP)
    third.wait_for("qt> two = 'b'")
    third.send(CTRL_R + "one\r\r")
    third.wait_for("qt> one = 'a'", "one :: Char", "qt>")
    assert (tmp_path / "state/qtlang/history").stat().st_mode & 0o077 == 0


def test_the_history_works_without_its_folder(terminal, write):
    write("state", "a file in the folder's place")
    repl = terminal()
    repl.enter("x = 'a'", "x :: Char")
    repl.send(UP)
    repl.wait_for("qt> x = 'a'")


def test_colour_unless_it_is_declined(terminal):
    for variables, colours in (({}, ("red", "green")), ({"NO_COLOR": "1"}, ("default", "default"))):
        repl = terminal(**variables)
        repl.send('not "s"\r1 :: Int\r')
        repl.wait_for("1", "  :: Int", "qt>")
        assert (repl.cell("error[").fg, repl.cell('"s"').fg) == colours
