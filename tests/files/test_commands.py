import json
import shutil
from pathlib import Path

import pytest

import bargegym

EXAMPLE = Path(__file__).parents[2] / "examples" / "own_port"


def test_a_generated_instance_and_its_schedule_check_out(run):
    source = "--scenario small --seed 1000 --days 2"
    assert run(f"generate {source} -o small.json")[0] == 0
    assert bargegym.load_instance("small.json") == bargegym.make_scenario("small", days=2).generate(1000)
    assert run("evaluate --instance small.json --policy profiles --schedule out.csv")[0] == 0
    assert run("check out.csv --instance small.json")[0] == 0
    assert run(f"check --schedule out.csv {source}")[0] == 0
    assert run(f"check out.csv {source.replace('1000', '1001')}")[0] == 1


def test_check_prints_the_kpis_or_the_violations(run, write):
    code, printed = run("check schedule.csv --instance instance.json")
    assert (code, printed.splitlines()[1].split()) == (0, ["cost", "1016.25"])
    code, printed = run("check schedule.csv --instance instance.json --gamma 1 --json")
    assert (code, json.loads(printed)["kpis"]["cost"]) == (0, 630)

    write("short.csv", Path("schedule.csv").read_text().replace("2245", "2244"))
    code, printed = run("check short.csv --instance instance.json")
    assert code == 1
    assert "handling: barge 'B1' at 'C1' gets 199 open min" in printed
    code, printed = run("check short.csv --instance instance.json --json")
    assert (code, [found["rule"] for found in json.loads(printed)["violations"]]) == (1, ["handling"])


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("check --instance instance.json", "name one schedule"),
        ("check schedule.csv", "--instance, or --scenario"),
        ("check calls.csv --instance instance.json", "no column 'kind'"),
        ("generate --scenario small -o nowhere/a.json", "a folder that exists"),
        ("import --port port.toml --calls calls.csv -o calls.csv", "one of the files to read"),
        (
            "import --port port.toml --calls calls.csv --date-order month-first --times minutes -o a",
            "--times",
        ),
    ],
)
def test_bad_input_exits_with_2_and_one_line(run, line, words):
    code, printed = run(line)
    assert (code, printed.count("\n")) == (2, 1)
    assert words in printed


def test_the_example_ports_readme_works(run, tmp_path):
    shutil.copytree(EXAMPLE, tmp_path, dirs_exist_ok=True)
    lines = [line for line in Path("README.md").read_text().splitlines() if line.startswith("bargegym ")]
    codes, printed = zip(
        *(run(line.removeprefix("bargegym").partition("#")[0]) for line in lines), strict=True
    )
    assert codes == (0,) * 5
    assert "actual: what really happened" in printed[-1]
    assert bargegym.load_instance("week.json").barge_names[-1] == "Aurora (2)"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("evaluate --instance instance.json --schedule instance.json", "one of the files to read"),
        ("generate --scenario port.toml:days=2 -o port.toml", "one of the files to read"),
        ("evaluate --scenario small --schedule out.csv --dates", "needs an --instance with a start_date"),
        ("fit --instance instance.json -o nowhere/port.toml", "a folder that exists"),
    ],
)
def test_an_output_that_would_fail_or_destroy_an_input_is_refused_first(run, monkeypatch, line, message):
    for function in ("evaluate", "fit_scenario", "save_instance"):
        monkeypatch.setattr(f"bargegym.{function}", None)
    code, printed = run(line)
    assert (code, message in printed) == (2, True)
