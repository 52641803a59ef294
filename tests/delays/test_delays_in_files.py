"""Delays in an instance's JSON, in a port's TOML and on the command line."""

import hashlib
import json
import shutil

import numpy as np
import pytest

import bargegym
from bargegym import Call, InputError, SeaVessel, load_instance, make_scenario, save_instance
from bargegym_agents import train
from bargegym_baselines.study.case import Case
from bargegym_baselines.study.store import case_key
from tests.support.ports import CHECKOUT, delayed, random_instance

FIXTURES, OWN_PORT = CHECKOUT / "tests/fixtures", CHECKOUT / "examples/own_port"
FORMAT_2 = FIXTURES / "format2/instance.json"  # never edit it


def edited(tmp_path, path, old, new):
    text = path.read_text()
    assert old in text
    (tmp_path / path.name).write_text(text.replace(old, new, 1))
    return tmp_path / path.name


def test_format_2_is_read_and_written(tmp_path):
    instance = load_instance(FORMAT_2)
    assert [barge.calls for barge in instance.barges] == [
        (Call("T1", 100, sailing_factor=2.95),),
        (Call("T1", 50, actual_handling=170), Call("T2", 20, closing=150)),
    ]
    assert instance.sea_vessels == (SeaVessel("T2", 100, 200, 1, "S1", 400, 150),)
    assert instance.sea_notice == 50
    save_instance(instance, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_bytes() == FORMAT_2.read_bytes()


@pytest.mark.parametrize(
    "instance",
    [
        make_scenario("small", days=2, delays="heavy", sea_notice=0).generate(0),
        make_scenario("small", days=2, sea_late_share=1).generate(0),
        delayed(random_instance(0), wildness=100),
    ],
)
def test_an_instance_with_delays_loads_back_equal(instance, tmp_path):
    save_instance(instance, tmp_path / "port.json")
    assert json.loads((tmp_path / "port.json").read_text())["format"] == 2
    assert load_instance(tmp_path / "port.json") == instance


def test_an_instance_without_delays_is_written_as_the_first_release_wrote_it(tmp_path):
    plain = load_instance(FIXTURES / "format1/instance.json")
    for instance in (plain, delayed(plain, wildness=1)):
        instance = bargegym.Instance(
            *(getattr(instance, part) for part in ("terminals", "sailing", "barges", "sea_vessels")),
            **{part: getattr(plain, part) for part in ("name", "measure", "rules", "start_date")},
        )
        save_instance(instance, tmp_path / "port.json")
        assert hashlib.sha256((tmp_path / "port.json").read_bytes()).hexdigest()[:16] == "8c035ebc65a7afc9"


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ('"handling": 65', '"sailing_factor": 2', r"barges\[0\]: calls\[0\]: sailing_factor"),
        ('"handling": 40', '"actual_handling": 9', r"barges\[1\]: calls\[0\]: actual_handling"),
        ('"handling": 300', '"actual_arrival": 9', r"sea_vessels\[1\]: actual_arrival"),
        ('"name": "example"', '"sea_notice": 9', "sea_notice"),
    ],
)
def test_a_file_that_says_format_1_may_not_have_delays(tmp_path, old, new, place):
    path = edited(tmp_path, FIXTURES / "format1/instance.json", old, f"{old}, {new}")
    with pytest.raises(InputError, match=rf'instance\.json: {place} is not in format 1; .*"format": 2'):
        load_instance(path)
    assert load_instance(edited(tmp_path, path, '"format": 1,', "")).name == "example"


@pytest.mark.parametrize("value", ["0", "-5", "NaN", "Infinity", "1e300", '"late"', '"12"', "true", "[1]"])
@pytest.mark.parametrize(
    ("key", "old", "place"),
    [
        ("sailing_factor", "2.95", r"barges\[0\]: calls\[0\]: "),
        ("actual_handling", "170", r"barges\[1\]: calls\[0\]: "),
        ("actual_handling", "150", r"sea_vessels\[0\]: .*"),
        ("actual_arrival", "400", r"sea_vessels\[0\]: .*"),
        ("sea_notice", "50", ""),
    ],
)
def test_a_bad_delay_gets_one_error_that_names_its_place(tmp_path, key, old, place, value):
    if value == "0" and key in ("actual_arrival", "sea_notice"):
        value = "0.5"  # minute 0 is a time, and half a minute is not
    with pytest.raises(InputError, match=rf"instance\.json: {place}{key} .*must be a .*number from"):
        load_instance(edited(tmp_path, FORMAT_2, f'"{key}": {old}', f'"{key}": {value}'))


def own_port(tmp_path, lines):
    return edited(tmp_path, OWN_PORT / "port.toml", "mooring = 20\n", f"mooring = 20\n{lines}\n")


def test_a_ports_file_states_delays_and_their_parts(tmp_path):
    path = own_port(tmp_path, 'delays = "heavy"\nhandling_sd = 0\nsea_notice = 60')
    options = {"delays": "heavy", "handling_sd": 0, "sea_notice": 60}
    instance = make_scenario(path, days=5).generate(0)
    assert instance == make_scenario(OWN_PORT / "port.toml", days=5, **options).generate(0)
    assert (instance.delays.calls["handling"] == instance.traffic.calls["handling"]).all()
    assert (instance.delays.calls["sailing_factor"].std(), instance.sea_notice) == (
        pytest.approx(0.25, abs=0.06),
        60,
    )
    assert make_scenario(f"{path}:delays=none").generate(0).delays is None
    with pytest.warns(UserWarning, match="delays shape generated barges only"):
        assert bargegym.import_instance(path, OWN_PORT / "calls.csv").delays is None


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('delays = "hevy"', "did you mean 'heavy'"),
        ("delays = true", "choose from none, light, heavy"),
        ("sailing_sd = -0.1", "sailing_sd must be a number from 0"),
        ("handling_sd = nan", "handling_sd must be a number from 0"),
        ("sea_late_share = 60", "sea_late_share must be a number from 0 to 1"),
        ('sea_delay = "6 h"', "sea_delay must be a number"),
        ("sea_notice = -1", "sea_notice must be a whole number"),
    ],
)
def test_a_bad_delay_in_a_ports_file_is_refused(tmp_path, line, words):
    with pytest.raises(InputError, match=rf"port\.toml: .*{words}"):
        make_scenario(own_port(tmp_path, line))


@pytest.mark.parametrize("port", ["small", OWN_PORT / "port.toml"], ids=["setting", "own"])
def test_commands_take_delays_with_their_scenario(run, port):
    scenario = f"{port}:delays=light,sailing_sd=0.4"
    source = "--scenario", scenario, "--days", 3
    assert run("generate", *source, "-o", "port.json")[0] == 0
    assert load_instance("port.json") == make_scenario(port, days=3, delays="light", sailing_sd=0.4).generate(
        0
    )
    assert run("evaluate", *source, "--seeds", 0, "--policy", "profiles", "--schedule", "out.csv")[0] == 0
    assert run("check", "out.csv", *source)[0] == run("check", "out.csv", "--instance", "port.json")[0] == 0
    assert run("check", "out.csv", "--scenario", port, "--days", 3)[0] == 1


def test_delays_on_a_fixed_instance_are_refused_with_the_way_to_get_them(run):
    for options in ({"delays": "heavy"}, {"sailing_sd": 0.1}):
        with pytest.raises(InputError, match=r"option of a scenario; .*setting3:delays=heavy"):
            bargegym.evaluate("profiles", instance=FORMAT_2, **options)
    code, printed = run("evaluate", "--instance", f"{FORMAT_2}:delays=heavy")
    assert (code, printed.count("\n")) == (2, 1)
    assert "holds its own true times" in printed


@pytest.mark.parametrize("delays", [{"delays": "light"}, {"handling_sd": 0.1}])
def test_a_training_folder_made_without_delays_does_not_resume_with_them(tmp_path, delays):
    folder = shutil.copytree(FIXTURES / "format1/run-es", tmp_path / "run")
    config = {
        "environment": {"scenario": "small", "days": 5},
        "validation": {"seeds": "1000-1009", "days": 10},
        "es": json.loads((folder / "run.json").read_text())["settings"]["learner"],
    }
    with pytest.raises(InputError, match="has_delays = False, not True"):
        train(folder, method="es", config=config, **delays)


def test_a_study_finds_what_the_first_release_stored_and_keeps_delays_apart(monkeypatch):
    monkeypatch.setattr(np, "__version__", "2.4.6")
    options = ("", ",delays=none", ",delays=light", ",delays=heavy", ",delays=heavy,sea_notice=0")
    keys = [case_key(Case({}, f"setting3:days=30{more}", "profiles", 3)) for more in options]
    assert keys[0] == keys[1] == "b6c11e8d801b52aa84c2"
    assert len(set(keys)) == 4
