"""What really happened: its KPIs, its row in an evaluation, and the delays that it gives the instance."""

import datetime
import json
import shutil
import warnings
from pathlib import Path

import pytest

import bargegym
from bargegym import InputError, import_instance

pytestmark = pytest.mark.filterwarnings("error")
FILES = Path(__file__).parent / "planner_files"
FORMAT3 = Path(__file__).parents[1] / "fixtures" / "format3"
PORT = """sailing = [[0, 25, 90], [30, 0, 70], [105, 80, 0]]
terminals = [{name = "City", kind = "inland", open = "06:00-22:00"}, {name = "Deep Sea", kind = "sea"}]"""
PLAN = "barge,arrival,due,terminal,moves,closing"
CITY, DEEP_SEA = "Alba,400,1000,City,12,", "Alba,400,1000,Deep Sea,30,800"


@pytest.fixture
def load(write):
    def load(*calls, sea=None, actual=None, **options):
        files = [text and write(name, text) for name, text in (("sea.csv", sea), ("actual.csv", actual))]
        calls = write("calls.csv", "\n".join(calls))
        return import_instance(write("port.toml", PORT), calls, files[0], actual=files[1], **options)

    return load


def actual(instance, **options):
    return bargegym.evaluate("profiles", instance=instance, **options).actual


def handling(instance):
    return [call.actual_handling for barge in instance.barges for call in barge.calls]


def test_a_simulated_week_gives_back_its_kpis_and_its_delays(write, tmp_path):
    week = bargegym.make_scenario("small:delays=heavy,sailing_sd=0", days=4).generate(1)
    week = bargegym.Instance(week.terminals, week.sailing, week.barges, week.sea_vessels)
    schedule = bargegym.make_policy("yes-no").run(week)
    bargegym.save_schedule(schedule, tmp_path / "actual.csv")
    terminals = [
        f'{{name="{each.name}", kind="{each.kind}", quays={each.quays}, '
        f"open={json.dumps(each.open or '24/7')}}}"
        for each in week.terminals
    ]
    calls = [
        f"{barge.name},{barge.arrival},{barge.due},{call.terminal},{call.handling},{call.closing or ''}"
        for barge in week.barges
        for call in barge.calls
    ]
    sea = [f"{v.terminal},{v.arrival},{v.handling},{v.quays}" for v in week.sea_vessels]
    imported = import_instance(
        write("port.toml", f"sailing = {week.sailing.tolist()}\nterminals = [{', '.join(terminals)}]"),
        write("calls.csv", "\n".join([PLAN.replace("moves", "handling"), *calls])),
        write("sea.csv", "\n".join(["terminal,arrival,handling,quays", *sea])),
        actual=tmp_path / "actual.csv",
    )
    assert handling(imported) == handling(week)
    assert week.sea_vessels
    assert sorted(imported.berths.tolist()) == sorted(week.berths.tolist())
    found, kpis = actual(imported), schedule.kpis()
    assert found.kpis.pop("waiting") == pytest.approx(kpis["waiting"])
    assert found.kpis == pytest.approx({name: kpis[name] for name in found.kpis})
    assert kpis["cost"] > 0
    assert found.reference["cost"] == pytest.approx(
        bargegym.make_policy("profiles").run(imported).kpis()["cost"]
    )


@pytest.mark.parametrize(
    "headings",
    [
        "ATA,actual start,actual end",
        "ATA,ATB,ATD",
        "Werkelijke aankomst,Aanvang werkelijk,Werkelijk einde",
        "Ist-Ankunft,Ist-Beginn,Ist-Ende",
    ],
)
def test_times_at_terminals_among_the_calls(load, headings):
    instance = load(f"{PLAN},{headings}", f"{CITY},425,500,565", f"{DEEP_SEA},635,835,955")
    assert handling(instance) == [65, 120]
    assert actual(instance).kpis == {
        "cost": 60 + 155,
        "project_tardiness": 60,
        "project_lateness": 60,
        "fraction_late": 1,
        "activity_tardiness": 155,
        "sojourn": 660,
        "waiting": {"inland": 75, "sea": 200},
    }
    assert actual(instance, gamma=10).kpis["cost"] == 600 + 155


def test_planned_only_gives_the_instance_of_the_plan(load):
    sea = "terminal,eta,etd,ata\nDeep Sea,100,700,200"
    planned = load(f"{PLAN},ATB,ATD", f"{CITY},500,565", sea=sea, planned_only=True)
    assert planned == load(PLAN, CITY, sea="terminal,eta,etd\nDeep Sea,100,700")
    assert actual(planned) is None


def test_actual_times_that_are_left_out_on_purpose_raise_no_doubt(load):
    rows = "barge,ETA,ETD,terminal,moves,ATD", "A,2026-03-17 05:30,2026-03-17 22:00,City,9,2026-03-17 09:00"
    assert actual(load(*rows, planned_only=True)) is None


def test_unknown_arrivals_at_terminals_follow_from_the_sailing_times(load):
    instance = load(f"{PLAN},ATB,ATD", f"{DEEP_SEA},835,955", f"{CITY},500,565")
    assert actual(instance).kpis["waiting"] == {"inland": 75, "sea": 200}


def test_arrival_and_departure_alone_say_nothing_of_handling_or_waiting(load):
    instance = load(f"{PLAN},ATA,ATD", f"{CITY},425,565", f"{DEEP_SEA},635,955")
    assert instance.delays is None
    assert (actual(instance).kpis["sojourn"], actual(instance).kpis["waiting"]) == (660, {})
    assert "actual n/a n/a" in " ".join(repr(bargegym.evaluate("profiles", instance=instance)).split())


@pytest.mark.parametrize("second", [",450,1100", ",,"])
def test_a_time_that_all_calls_share_is_the_ports_and_the_policies_get_the_barge_then(load, second):
    rows = f"{PLAN},ATA,ATD", f"{CITY},450,1100", DEEP_SEA.removesuffix("800") + second
    instance = load(*rows)
    assert (instance.barges[0].arrival, instance.barges[0].due) == (450, 1000)
    assert (actual(instance).kpis["sojourn"], actual(instance).kpis["cost"]) == (650, 100)


def test_a_barge_that_came_after_its_due_time_keeps_its_true_lateness(load):
    with pytest.warns(UserWarning, match="row 2: 'Alba' really entered the port after it was due"):
        instance = load(f"{PLAN},ATA port,ATD port", f"{CITY},1200,1500")
    assert (actual(instance).kpis["sojourn"], actual(instance).kpis["cost"]) == (300, 500)


def test_handling_pauses_while_the_terminal_is_closed(load):
    assert handling(load(f"{PLAN},ATB,ATD", f"{CITY},1290,1840")) == [70]


def test_times_of_day_follow_the_rows_date(load):
    rows = (
        "date,barge,ETA,ETD,terminal,moves,ATA,ATB,ATD",
        "2026-03-17,A,21:00,09:00,Deep Sea,9,22:20,23:30,00:45",
    )
    instance = load(*rows)
    assert handling(instance) == [75]
    assert actual(instance).kpis["sojourn"] == 225 + 105


@pytest.mark.parametrize(
    ("headings", "cells", "stay"),
    [
        ("ATA,ATD", "300,1000", (300, 700)),
        ("ATA,ATB,ATD", "300,400,1000", (400, 600)),
        ("ATA", "50", (50, 600)),
        ("actual handling", "12h", (100, 720)),
    ],
)
def test_a_sea_vessels_actual_times_are_its_delay(load, headings, cells, stay):
    (vessel,) = load(PLAN, CITY, sea=f"terminal,eta,etd,{headings}\nDeep Sea,100,700,{cells}").sea_vessels
    assert (vessel.arrival, vessel.handling) == (100, 600)
    assert (vessel.actual_arrival or 100, vessel.actual_handling or 600) == stay


def test_a_sea_vessel_that_leaves_before_it_comes_keeps_its_plan(load):
    with pytest.warns(UserWarning, match="row 2: the sea vessel does not leave after it comes"):
        instance = load(PLAN, CITY, sea="terminal,eta,etd,atd\nDeep Sea,100,700,50")
    assert instance.delays is None


def test_a_separate_list_finds_each_visit_by_its_time(load):
    log = "Schip;Terminal;Begin;Einde\nalba;City;5000;5090\nAlba;City;500;565\nOther;City;700;800"
    with pytest.warns(UserWarning, match="actual.csv: row 4 fits no call"):
        instance = load(PLAN, CITY, "Alba,4800,5500,City,12,", actual=log)
    assert handling(instance) == [65, 90]


def test_an_empty_list_of_actual_times_is_refused(load):
    with pytest.raises(InputError, match=r"actual\.csv has no calls"):
        load(PLAN, CITY, actual="barge,terminal,start,end")


def test_joined_rows_add_up(load):
    with pytest.warns(UserWarning, match="joined"):
        instance = load(f"{PLAN},ATB,ATD", f"{CITY},800,830", f"{CITY},500,565")
    assert (handling(instance), actual(instance).kpis["sojourn"]) == ([95], 460)


def test_barges_without_actual_times_are_left_out_on_both_sides(load, tmp_path):
    with pytest.warns(UserWarning, match="row 3: 'Bora' has no actual end at 'City'"):
        instance = load(f"{PLAN},ATB,ATD", f"{CITY},1000,1056", "Bora,2000,2001,City,12,,,")
    evaluation = bargegym.evaluate("profiles", instance=instance)
    assert evaluation.mean("profiles").mean == 55
    assert (evaluation.actual.kpis["cost"], evaluation.actual.reference["cost"]) == (86, 0)
    assert "actual 100% 86.0 +86.0 n/a" in " ".join(repr(evaluation).split())
    assert "It has 1 of 2 barges" in repr(evaluation)
    (tmp_path / "saved.json").write_text(evaluation.to_json())
    assert bargegym.load_evaluation(tmp_path / "saved.json").actual == evaluation.actual


@pytest.mark.parametrize(
    ("cells", "words", "minutes"),
    [
        ("2026-03-17 06:00,soon,2026-03-17 09:05", "column 'ATB': 'soon' is neither", None),
        ("2026-03-17 06:00,2026-03-17 10:00,2026-03-17 09:05", "column 'ATD': .* is not after 'ATB'", None),
        ("2025-03-17 06:00,2026-03-17 08:00,2026-03-17 09:05", "column 'ATA': .* outside the period", 65),
        (
            "2026-03-17 06:00,2026-03-17 08:00,2026-04-17 09:05",
            "column 'ATD': .* 30 days from the plan",
            None,
        ),
        ("2026-03-17 06:00,2026-03-17 21:00,2026-03-17 22:30", "ends while 'City' is closed", 90),
        ("2026-03-17 11:00,2026-03-17 12:00,2026-03-17 13:05", "sailing times by 305 min a barge", 65),
    ],
)
def test_a_doubtful_actual_time_gets_a_warning_and_stops_nothing(load, cells, words, minutes):
    with warnings.catch_warnings(record=True, action="always") as notes:
        instance = load(f"{PLAN},ATA,ATB,ATD", f"Alba,2026-03-17 05:30,2026-03-17 22:00,City,12,,{cells}")
    with pytest.warns(UserWarning, match=words):
        warnings.warn(notes[0].message, stacklevel=1)
    assert (instance.start_date, handling(instance)) == (datetime.date(2026, 3, 16), [minutes])


def test_format_3_is_read_and_written_again(tmp_path):
    instance = bargegym.load_instance(FORMAT3 / "instance.json")
    assert (actual(instance).kpis["sojourn"], actual(instance).kpis["waiting"]) == (245, {"terminal": 120})
    bargegym.save_instance(instance, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == (FORMAT3 / "instance.json").read_text()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format": 3', '"format": 2', "actual is not in format 2"),
        ('"barge": "Alba"', '"barge": "Alva"', r"actual\[0\]: unknown barge 'Alva'"),
        ('"departure": 2015', '"departure": 5', r"actual\[0\]: departure must be"),
        ('"start": 1920', '"start": 2000', r"calls\[0\]: end must be"),
        ('"City", "arrival"', '"Deep Sea", "arrival"', "is not one of barge 'Alba'"),
    ],
)
def test_wrong_actual_times_in_json_are_refused(write, old, new, words):
    with pytest.raises(InputError, match=words):
        bargegym.load_instance(write("a.json", (FORMAT3 / "instance.json").read_text().replace(old, new)))


def test_the_commands_score_a_record_with_dates(run, write):
    shutil.copytree(FILES / "actual-times", ".", dirs_exist_ok=True)
    shutil.copy(FILES / "port.toml", ".")
    assert run("import --port port.toml --calls calls.csv -o week.json")[0] == 0
    write("dutch.csv", Path("actual.csv").read_text().replace("2026-03-17", "17-3-2026"))
    for name in ("actual.csv", "actual_minutes.csv", "dutch.csv"):
        code, printed = run(f"check {name} --instance week.json --json")
        kpis = json.loads(printed)["kpis_as_written"]
        assert (code, kpis["waiting"], kpis["sojourn"], kpis["cost"]) == (1, {"terminal": 120}, 245, 0)
    write("undated.json", Path("week.json").read_text().replace('"start_date": "2026-03-16",', ""))
    assert (
        "is a date, but instance 'Test' has no start_date"
        in run("check actual.csv --instance undated.json")[1]
    )

    code, printed = run("import --port port.toml --calls calls.csv --actual actual.csv -o week.json")
    assert "really waited 120 min, took 65 min" in printed
    assert run("check actual.csv --instance week.json")[0] == 0
    printed = run("evaluate --instance week.json --policy profiles")[1]
    assert "actual 0.0 -745 0.0 245" in " ".join(printed.split())
