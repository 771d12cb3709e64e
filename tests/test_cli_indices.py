"""The command line with many indices: arguments, ranges and lists as people save them."""

import io
import subprocess
import sys

import pytest

import oracles
from fastfib._cli import main

CLEAN = "10\n-6\n1000\n"


def lines(indices):
    return "".join(f"{oracles.fib(n)}\n" for n in indices)


@pytest.fixture
def cli(capfd, monkeypatch, tmp_path):
    def run(arguments, typed=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(typed))))
        return main(arguments.split()), *capfd.readouterr()

    monkeypatch.chdir(tmp_path)
    return run


@pytest.mark.parametrize(
    ("arguments", "indices"),
    [
        ("10 20 30", [10, 20, 30]),
        ("10, 200, 300", [10, 200, 300]),
        ("1..10", range(1, 11)),
        ("-2..2 7 3..-1", [-2, -1, 0, 1, 2, 7, 3, 2, 1, 0, -1]),
        ("1e3..10**3+1 --full", [1000, 1001]),
    ],
)
def test_a_line_for_each(cli, arguments, indices):
    assert cli(arguments) == (0, lines(indices), "")


@pytest.mark.parametrize("flags", ["--lucas", "--mod 7", "--digits 2", "--lucas --digits 1"])
def test_every_flag_applies_to_each(cli, flags):
    expected = "".join(cli(f"{n} {flags}")[1] for n in CLEAN.split())
    assert cli(f"10 -6 1000 {flags}") == cli(f"- {flags}", CLEAN.encode()) == (0, expected, "")


def test_summaries_take_a_line_each(cli):
    assert [line[:9] for line in cli("9..10 --summary")[1].splitlines()] == [
        "F(9) = 34",
        "F(10) = 5",
    ]


@pytest.mark.parametrize(
    "saved",
    [
        *(CLEAN.encode(encoding) for encoding in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"]),
        *(CLEAN.replace("\n", end).encode() for end in ["\r\n", "\r", "\n\n \n", ",\n", ";\t\n"]),
        b'"10"\n\'-6\'\n "1,000",',
        "10.0\n−6\xa0\n1,000\n\x1a".encode(),
    ],
    ids=range(11),
)
def test_a_list_as_people_save_it(cli, saved):
    assert cli("-", saved) == (0, lines([10, -6, 1000]), "")


@pytest.mark.parametrize("header", [b"n", b'"index";', b"\n\xcdndice 1", b"1O"])
def test_a_header_is_skipped_and_noted(cli, header):
    status, output, error = cli("-", header + b"\n" + CLEAN.encode())
    assert (status, output, error.count("\n")) == (0, lines([10, -6, 1000]), 1)
    assert "header" in error


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        *(
            (line, "columns")
            for line in ["1,2", "10,200", "1;2", "1\t2", "10 -5", '"1","2"', "1 000"]
        ),
        ("ten", "not an integer"),
        ("1.000", "ambiguous"),
        ("1e12", "limit"),
        pytest.param("9" * 10**6, "10,000 characters", id="long"),
    ],
)
def test_a_bad_line_is_named_and_the_old_file_stays(cli, tmp_path, line, cause):
    (tmp_path / "f").write_text("old")
    status, _, error = cli("- -o f", f"5\n\n{line}\n7\n".encode())
    assert (status, error.count("\n")) == (2, 1)
    assert "line 3" in error and cause in error
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("f", "old")]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("1 000 000", "'1 000' is ambiguous"),
        ("10 - 5", "only"),
        ("1...5", "not an"),
        ("5 1..1e12", "limit"),
    ],
)
def test_bad_arguments_are_refused_before_any_output(cli, arguments, cause):
    status, output, error = cli(arguments)
    assert (status, output) == (2, "") and cause in error


def test_a_dash_subtracts_with_a_note(cli):
    status, output, error = cli("1-10")
    assert (status, output) == (0, "34\n") and "1..10" in error


@pytest.mark.parametrize("n", ["1e12", "1e1001"])
@pytest.mark.parametrize(
    "flags", ["", "--full", "--summary", "--digits", "--lucas", "--lucas --digits"]
)
def test_every_piece_of_advice_works(cli, n, flags):
    status, _, error = cli(f"{n} {flags}")
    assert status == (0 if (n, flags) == ("1e12", "--digits") else 2)
    for advice in (
        error.strip().partition("try ")[2].replace(",", "").split(" or ") if status else ()
    ):
        new, _, old = advice.replace("M", "7").partition(" in place of ")
        assert cli(f"{n} {flags.replace(old, '')} {new}")[0] == 0, advice


def test_it_streams():
    command, pipe = [sys.executable, "-m", "fastfib", "-"], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, bufsize=0) as child:
        for n in [1, 10, 20]:
            child.stdin.write(b"%d\n" % n)
            assert int(child.stdout.readline()) == oracles.fib(n)
    with subprocess.Popen([*command[:-1], "1..1e30", "--mod", "7"], stdout=pipe) as child:
        assert child.stdout.readline() == b"1\n"
    assert child.returncode == 141
