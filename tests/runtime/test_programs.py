"""Whole programs under `qtlang run`. Each `.out` file is what GHC 9.0 printed, on both streams."""

import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

PROGRAMS = sorted((Path(__file__).parent / "programs").glob("*.hs"))
QTLANG = Path(sys.executable).with_name("qtlang")
# Too little for the million cells or frames that a leak would keep.
SMALL_HEAP = 120 * 2**20


@pytest.fixture
def start(tmp_path):
    def start(source, heap=None, stderr=subprocess.PIPE):
        (tmp_path / "Main.hs").write_text(source, "utf-8")
        return subprocess.Popen(
            [QTLANG, "run", "Main.hs"],
            cwd=tmp_path,
            env=os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stderr,
            preexec_fn=heap and (lambda: resource.setrlimit(resource.RLIMIT_DATA, (heap, heap))),
        )

    return start


@pytest.fixture
def run(start):
    def run(source, stdin="", **options):
        with start(source, **options) as process:
            try:
                out, err = process.communicate(stdin.encode(), timeout=60)
            finally:
                process.kill()
        return process.returncode, out.decode(), (err or b"").decode()

    return run


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_prints_what_ghc_prints(run, program):
    status, out, _ = run(program.read_text("utf-8"), stderr=subprocess.STDOUT)
    assert (status, out.split("\n")) == (0, program.with_suffix(".out").read_text("utf-8").split("\n"))


CONSTANT_SPACE = {
    "tail calls": (
        """
        import Control.Monad
        ping, pong :: Int -> Bool
        ping n = n == 0 || pong (n - 1)
        pong n | n == 0 = False | n < 0 = ping 0 && ping 1 && ping 2 && ping 3 | otherwise = ping (n - 1)
        unknown :: [Int -> Int]
        unknown = [\\n -> if n == 0 then 0 else (unknown !! 1) (n - 1), \\n -> head unknown n]
        loop :: Int -> IO ()
        loop n = when (n > 0) (return () >> loop (n - 1))
        main = loop 1000000 >> print (ping 2000000, head unknown 1000000, foldr (&&) True (replicate 1000000 True))
        """,
        "(True,0,True)\n",
    ),
    "lists as they are consumed": (
        """
        count :: [Int] -> Int
        count [] = count [0]
        count xs@(x : _) = x + length xs + length (show x)
        main = work
        work = do
          mapM_ (\\n -> n `seq` return ()) [1 .. 1000000 :: Int]
          let xs = [1 .. 1500000 :: Int]
              n = length xs
          print (n, n, count [1 .. 1500000], map ($ [1 .. 3]) [sum, count], last (filter even [1 .. 2000000]))
        """,
        "(1500000,1500000,1500002,[6,5],2000000)\n",
    ),
    "a string as it is written": (
        "main = putStr (replicate 1500000 'x') >> putStrLn \"!\"",
        "x" * 1500000 + "!\n",
    ),
}


def dedented(source):
    return "\n".join(line.removeprefix(" " * 8) for line in source.split("\n"))


@pytest.mark.parametrize("name", CONSTANT_SPACE)
def test_constant_space(run, name):
    source, expected = CONSTANT_SPACE[name]
    assert run(dedented(source), heap=SMALL_HEAP) == (0, expected, "")


def test_input_is_freed_and_is_utf8_in_any_locale(run):
    source = "main = interact (\\s -> 'λ' : show (length s))"
    assert run(source, stdin="é\n" * 800000, heap=SMALL_HEAP) == (0, "λ1600000", "")


def test_deep_recursion(run):
    source = (
        "main = print (foldr (+) 0 [1 .. 1000000], iterate (\\f -> f . id) id !! 300000 $ foldl (+) 0 [1 .. 1000000])"
    )
    assert run(source) == (0, "(500000500000,500000500000)\n", "")


LARGE = {
    "list": (
        "xs :: [Int]\nxs = [" + ", ".join(f"f {n}" for n in range(20000)) + "]\nf = pred\nmain = print (sum xs)",
        199970000,
    ),
    "do": (
        "main = do\n  x0 <- return (0 :: Int)\n"
        + "".join(f'  x{n + 1} <- return $! x{n} + 1\n  putStr ""\n' for n in range(1500))
        + "  print x1500",
        1500,
    ),
    "operators": ("f :: Int -> Int\nf x = " + " + ".join(["x"] * 5000) + "\nmain = print (f 2)", 10000),
    "pattern": (
        "f [" + ", ".join("_" * 2000) + "] = 1\nf _ = 20\nmain = print (f [1 .. 2000] + f [1 .. 1999])",
        21,
    ),
    "clauses": (
        "f :: Int -> Bool -> Int\n"
        + "".join(f"f {n} True = f {n + 1} True\n" for n in range(1000))
        + "f n _ = n\nmain = print (f 900 True)",
        1000,
    ),
}


@pytest.mark.parametrize("name", LARGE)
def test_python_limits_do_not_show(run, name):
    source, expected = LARGE[name]
    assert run(source) == (0, f"{expected}\n", "")


@pytest.mark.parametrize(
    ("source", "out", "message"),
    [
        ("main = let x = x + 1 :: Int in print x", "", "a value depends on itself: <<loop>>"),
        (
            "{-# LANGUAGE BangPatterns #-}\nmain = print (let { xs :: [a]; !xs = head [] } in 1)",
            "",
            "Prelude.head: empty list",
        ),
        ("f (Just x) = x\nmain = putStr ('a' : f Nothing)", "a", "Main.hs:1:1: "),
        ('f n = putStr "a" >> print (n + 1) >> f n\nmain = f (1 `div` length [])', "a", "divide by zero"),
        ("main = print (minBound `quot` (-1 :: Int))", "", "arithmetic overflow"),
        ('main = ioError (userError "mine")', "", "user error (mine)"),
        ('main = readFile "absent" >>= putStr', "", "absent: openFile: does not exist (No such file or directory)"),
        ("main = print (length (reverse [1 ..]))", "", "out of memory"),
        ("f :: Int -> Int\nf n = 1 + f n\nmain = print (f 1)", "", "stack overflow"),
        (
            'check n r = if n < 0 then error "negative" else check (n - 1) r + r\n'
            "spin n = if n == 0 then 0 else spin (n - 1)\nmain = print (check (-1) (spin (-1)))",
            "",
            "negative",
        ),
    ],
)
def test_failure_ends_with_a_plain_message(run, source, out, message):
    status, printed, complaint = run(source, heap=SMALL_HEAP)
    assert (status, printed) == (1, out)
    assert message in complaint
    assert "Traceback" not in complaint


def test_closed_pipe(start):
    with start("main = print [1 ..]") as process:
        assert process.stdout.read(6) == b"[1,2,3"
        process.stdout.close()
        complaint = process.stderr.read().decode()
    assert process.returncode == 1
    assert complaint.endswith("resource vanished (Broken pipe)\n")
    assert complaint.count("\n") == 1


def test_output_streams_and_an_interrupt_ends_the_run(start):
    with start('main = putStr ("started\\n" ++ show (length [1 ..]))') as process:
        assert process.stdout.readline() == b"started\n"
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().endswith(b"Interrupted\n")
    assert process.returncode == 130
