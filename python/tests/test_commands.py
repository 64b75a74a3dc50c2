"""The commands as functions, against the command that the wheel installs."""

import json
import pickle
import shlex
from fractions import Fraction
from pathlib import Path

import pytest

import nestfloor

CHAIN = "floor(sqrt(2)*n*floor(sqrt(2)*n))"
PRICE = {"from_": "python", "inputs": {"price": "0..2:0.01"}}


def untimed(value):
    """Without the fields that change from run to run."""
    if isinstance(value, dict):
        timed = ("ns_per_term", "seconds", "fastest")
        return {key: untimed(field) for key, field in value.items() if not any(word in key for word in timed)}
    return [untimed(item) for item in value] if isinstance(value, list) else value


@pytest.mark.parametrize(
    ("call", "line"),
    [
        (
            lambda: nestfloor.compare(CHAIN, n=range(1, 12_000), backends=["f64", "decimal:7"], fma=True),
            f"compare {CHAIN} --n 1..11999 --backend f64,decimal:7 --fma",
        ),
        (
            lambda: nestfloor.compare("int(price*100)", backends="f32", no_precision=True, threads=1, **PRICE),
            "compare int(price*100) --from python --for price=0..2:0.01 --backend f32 --no-precision",
        ),
        (lambda: nestfloor.explain("floor(x*100)", inputs={"x": 0.29}), "explain floor(x*100) --for x=0.29"),
        (lambda: nestfloor.hunt(trials=9, seed=3), "hunt --trials 9 --seed 3"),
        (lambda: nestfloor.prove("floor(0.29*n)", "0..1e12"), "prove floor(0.29*n) --n 0..1e12"),
        (lambda: nestfloor.fix("floor(0.29*n)", range(999), lang="c"), "fix floor(0.29*n) --n 0..998 --lang c"),
        (lambda: nestfloor.seq("-floor(phi*n)", range(-4, 30, 3)), "seq -floor(phi*n) --n -4..29:3"),
        (lambda: nestfloor.seq("floor(phi*n)", "1..1e9", sum=True), "seq floor(phi*n) --n 1..1e9 --sum"),
        (lambda: nestfloor.dist("pi*n", "1..999", bins=4), "dist pi*n --n 1..999 --bins 4"),
        (lambda: nestfloor.shift("floor(n/10)", check=(205, 0, 11)), "shift floor(n/10) --check 205,0,11"),
        (lambda: nestfloor.identity([Fraction(-5, 2), "pi"], 1.5), "identity -5/2 pi 1.5"),
        (lambda: nestfloor.expand(3, power=True), "expand 3 --power"),
        (lambda: nestfloor.theorem("pi", 2, n="1..999"), "theorem pi 2 --n 1..999"),
        (lambda: nestfloor.survey("sqrt(2)", n="1..999", max_k=3), "survey sqrt(2) --n 1..999 --max-k 3"),
    ],
)
def test_each_gives_the_commands_json(command, capfd, call, line):
    result, run = call(), command(*shlex.split(line), "--json")
    assert untimed(result.to_dict()) == untimed(json.loads(run.stdout))
    assert result.status == run.returncode
    assert capfd.readouterr() == ("", "")


def test_shards_merge(tmp_path):
    for part in (1, 2):
        (tmp_path / f"{part}.json").write_text(nestfloor.dist("pi*n", "1..999", shard=f"{part}/2").to_json())
    assert nestfloor.merge(tmp_path).to_dict()["histogram"] == nestfloor.dist("pi*n", "1..999").to_dict()["histogram"]


def test_a_result_prints_as_the_command_does(command):
    for line, result in [
        ("dist pi*n --n 1..999", nestfloor.dist("pi*n", "1..999")),
        ("seq floor(pi*n) --n 1..5", nestfloor.seq("floor(pi*n)", "1..5")),
    ]:
        assert f"{result}\n" == command(*line.split()).stdout


def test_a_notebook_gets_tables_and_plots_and_text_stays_text(tmp_path):
    code = "int(n * 0.29)  # <script>"
    result = nestfloor.compare(code, range(200), from_="python", html=tmp_path / "page.html")
    for page in (result._repr_html_(), (tmp_path / "page.html").read_text()):
        assert "<table>" in page and page.count("<figure>") == 4 and "<script" not in page
        assert "int(n * <mark>0.29</mark>)" in page and "def exact_floor" in page
    assert "nestfloor compare" in page and "pytest" not in page.split("--html")[0]
    assert "<svg" in nestfloor.identity("pi", "e", 3)._repr_html_()


def test_a_notebook_gets_the_map_of_two_inputs():
    result = nestfloor.compare("int(i * (1 / h))", inputs={"i": range(99), "h": range(1, 99)}, from_="python")
    assert "Map of the wrong terms" in result._repr_html_()


def test_notes_are_kept():
    result = nestfloor.seq("n", range(2), inputs={"x": range(2)})
    assert "does not depend on `x`" in result.notes[0] and str(result).startswith("note: ")


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: nestfloor.compare("n", "1..9", backends=["f65"]), nestfloor.InputError, "f65"),
        (lambda: nestfloor.compare("n", "1..9", colour=True), nestfloor.InputError, "colour"),
        (lambda: nestfloor.compare("n", "1..9", csv=True), nestfloor.InputError, "shell"),
        (lambda: nestfloor.compare("n", range(0)), nestfloor.InputError, "empty"),
        (lambda: nestfloor.compare("n", [1, 2]), TypeError, "list"),
        (lambda: nestfloor.identity(), nestfloor.InputError, "factors"),
        (lambda: nestfloor.seq("n", "1..1e9"), nestfloor.InputError, "terms"),
        (lambda: nestfloor.seq("1/n", "-1..1"), nestfloor.NoValueError, "n = 0"),
        (lambda: nestfloor.seq("floor(1+sin(1)/2^200-sin(1+1/2^999)/2^200)", 1, max_bits=64), ArithmeticError, "undec"),
    ],
)
def test_bad_input_raises(call, kind, words):
    with pytest.raises(kind, match=words):
        call()


def test_the_command_keeps_its_exit_statuses(command):
    assert command("--version").stdout == f"nestfloor {nestfloor.__version__}\n"
    assert [command("seq", text, "--n", "0").returncode for text in ("n", "n+", "1/n")] == [0, 2, 3]


def test_the_types_are_shipped():
    assert {"py.typed", "_native.pyi"} <= {path.name for path in Path(nestfloor.__file__).parent.iterdir()}


def test_a_result_can_be_pickled():
    result = nestfloor.dist("pi*n", range(10**5000, 10**5000 + 9))
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.to_dict(), str(copy), copy._repr_html_()) == (result.to_dict(), str(result), result._repr_html_())
