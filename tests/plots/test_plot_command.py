import shutil
from pathlib import Path

import pytest

import bargegym
from bargegym.cli import main
from bargegym.plots import plot_comparison, plot_quays, plot_rotation, save_figure

SMALL = "--scenario small --days 2"


@pytest.fixture
def plot(monkeypatch, capsys, tmp_path, schedule):
    """Runs `bargegym plot ...` in a folder with example files. Returns the exit code and what it said."""

    def run(line):
        monkeypatch.setattr("sys.argv", ["bargegym", "plot", *line.split()])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, capsys.readouterr().err

    monkeypatch.chdir(tmp_path)
    bargegym.save_instance(schedule.instance, "i.json")
    bargegym.save_schedule(schedule, "s.csv")
    shutil.copy(Path(__file__).parents[1] / "fixtures" / "format1" / "evaluation.json", "e.json")
    return run


def small_schedule(policy):
    return bargegym.make_policy(policy).run(bargegym.make_scenario("small", days=2).generate(1000))


@pytest.mark.parametrize(
    ("line", "draw"),
    [
        (
            "quays --instance i.json --schedule s.csv --terminal =1+1,_day --first-day 2026-03-03",
            lambda schedule: plot_quays(schedule, terminals=["=1+1", "_day"], first_day=1),
        ),
        (
            f"rotation {SMALL} --seed 1000 --policy yes-no --barge B20",
            lambda _: plot_rotation(small_schedule("yes-no"), barge="B20"),
        ),
        ("comparison e.json --kpi sojourn", lambda _: plot_comparison("e.json", kpi="sojourn")),
        (
            f"comparison {SMALL} --seeds 1000-1001 --policy yes-no",
            lambda _: plot_comparison(
                bargegym.evaluate("yes-no", scenario="small", days=2, seeds="1000-1001")
            ),
        ),
    ],
)
def test_a_command_draws_what_its_function_does(plot, schedule, line, draw):
    assert plot(f"{line} -o out.svg")[0] == 0
    save_figure(draw(schedule), "expected.svg")
    assert Path("out.svg").read_bytes() == Path("expected.svg").read_bytes()


def test_the_picture_is_named_after_the_command(plot):
    assert plot("profile --instance i.json") == (0, "wrote profile.png\n")
    assert Path("profile.png").read_bytes().startswith(b"\x89PNG")


def test_an_infeasible_schedule_is_drawn_with_a_warning(plot):
    Path("s.csv").write_text(Path("s.csv").read_text().replace("1000,1000,1300", "1000,1200,1500"))
    code, said = plot("quays --instance i.json --schedule s.csv")
    assert (code, "is not feasible" in said, Path("quays.png").exists()) == (0, True, True)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("quays -o out.txt", "must end in .png"),
        ("quays -o missing/out.png", "a folder that exists"),
        ("quays --instance i.json --terminal day", "did you mean '_day'"),
        ("quays --instance i.json --schedule s.csv --policy random", "not both"),
        ("rotation --instance i.json --barge b", "did you mean '_b'"),
        ("profile --instance i.json --barge _b --terminal _day", "only at =1+1"),
        ("profile --instance i.json --hours 0", "--hours"),
        ("comparison e.json --days 3", "--days is for a new evaluation"),
        ("comparison i.json", "not an evaluation"),
        ("comparison --kpi costs", "did you mean 'cost'"),
    ],
)
def test_a_mistake_gets_one_line_and_no_picture(plot, line, message):
    code, said = plot(line)
    assert (code, len(said.splitlines())) == (2, 1)
    assert message in said
    assert not list(Path().glob("*.png"))
