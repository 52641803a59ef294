import datetime
import json

import numpy as np
import pytest

from bargegym import (
    Barge,
    Call,
    InputError,
    Instance,
    Rules,
    SeaVessel,
    Terminal,
    load_instance,
    make_scenario,
    save_instance,
)
from bargegym.files.decoding import MAX_FILE_BYTES


def edited(document, place, value):
    *parents, last = (int(key) if key.isdigit() else key for key in place.split("."))
    entry = document
    for key in parents:
        entry = entry[key]
    entry[last] = value
    return json.dumps(document)


def places(value, prefix=""):
    for key, entry in value.items() if isinstance(value, dict) else enumerate(value):
        yield f"{prefix}{key}"
        if isinstance(entry, dict | list):
            yield from places(entry, f"{prefix}{key}.")


@pytest.fixture
def text(format1):
    return (format1 / "instance.json").read_text()


def test_format_1_is_read(format1):
    assert load_instance(format1 / "instance.json") == Instance(
        [
            Terminal("A1", kind="alpha", open=["06:00-18:00"], closed=[(2880, 3000)]),
            Terminal("C1", 3, kind="delta", slack=60, utilisation=0.8),
        ],
        [[0, 20, 260], [30, 0, 240], [270, 250, 0]],
        [
            Barge("B1", 1000, 2000, [Call("A1", 65), Call("C1", 200, 1500)]),
            Barge("=1+1", 1010, 3000, [Call("A1", 40)]),
        ],
        [SeaVessel("C1", 100, 770, 2), SeaVessel("C1", 800, 300, 2, "Liner")],
        name="example",
        measure=(0, 14400),
        rules=Rules(gamma=2.5, node_budget=8, reschedule="booking"),
        start_date=datetime.date(2026, 3, 2),
    )


def test_instances_come_back_equal(format1, tmp_path):
    unordered = Instance(
        [Terminal(' "Ü" ')],
        np.zeros((2, 2), np.int32),
        [Barge("$x$", np.int64(5), 9, [Call(' "Ü" ', np.int32(1), 0)])],
        [SeaVessel(' "Ü" ', 50, 5), SeaVessel(' "Ü" ', 10, 5)],
    )
    generated = make_scenario("setting3", days=1, gamma=10).generate(1000)
    for instance in (load_instance(format1 / "instance.json"), unordered, generated):
        save_instance(instance, tmp_path / "saved.json")
        assert load_instance(tmp_path / "saved.json") == instance


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_opens(text, write, encoding):
    path = write("port.json", text.replace("B1", "Zoë").replace("\n", "\r\n").encode(encoding))
    assert load_instance(path).barge_names[0] == "Zoë"


def test_whole_minutes_may_have_a_decimal_point(text, write, format1):
    path = write("port.json", text.replace("65", "65.0").replace("260", "2.6e2"))
    assert load_instance(path) == load_instance(format1 / "instance.json")


@pytest.mark.parametrize(
    ("place", "value", "words"),
    [
        ("barges.0.calls.1.terminal", "C11", r"barge 'B1': calls\[1\]: unknown terminal 'C11'; .* 'C1'"),
        ("barges.0.calls.1.terminal", "A1", r"barges\[0\].*calls\[1\] repeats terminal 'A1'"),
        ("terminals.1.name", "A1", r"terminals\[1\]: terminal 'A1' is listed twice"),
        ("barges.1.name", "B1", "barge 'B1' is listed 2 times"),
        ("sailing.1", [30, 0], r"sailing\[1\] has 2 entries but needs 3"),
        ("sailing", [[0, 1], [1, 0]], "sailing has 2 rows but needs 3"),
        ("sailing.2.1", -5, r"sailing\[2\]\[1\] must be .* not -5"),
        ("sailing.2.1", True, r"sailing\[2\]\[1\] must be whole minutes"),
        ("barges.1.arrival", -1, r"barges\[1\].*arrival must be .* not -1"),
        ("barges.1.due", 5, r"barges\[1\].*due must be .* from 1,010"),
        ("barges.0.calls.0.handling", 6.5, r"barges\[0\]: calls\[0\]: handling .* not 6.5"),
        ("barges.0.calls", [], r"barges\[0\].*number of calls"),
        ("barges.0.due", None, r"barges\[0\]: the key 'due' is missing"),
        ("barges", [], "at least one barge"),
        ("terminals.0.open", [], r"terminals\[0\]: terminal 'A1': it never opens"),
        ("terminals.0.open", ["6-18"], r"terminals\[0\].*must look like"),
        ("sea_vessels.1.quays", 4, "'Liner' .* needs 4 quays, but terminal 'C1' has only 3"),
        ("format", 4, "format 4 is newer .* upgrade"),
        ("barges.0.calls.1.closng", 5, r"barges\[0\]: calls\[1\]: unknown key 'closng'; .* 'closing'"),
        ("seavessels", [], "did you mean 'sea_vessels'"),
        ("rules.gama", 2, "rules: unknown key 'gama'; did you mean 'gamma'"),
        ("start_date", "2026-03-03", "must be a Monday"),
        ("measure", [5, 6], "counts no barge"),
    ],
)
def test_a_bad_instance_gets_one_error_with_its_place(text, write, place, value, words):
    with pytest.raises(InputError, match=rf"bad\.json: .*{words}") as caught:
        load_instance(write("bad.json", edited(json.loads(text), place, value)))
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("value", [False, -(10**30), float("nan"), "", [[[]]], {"a": 1}])
def test_nonsense_in_any_place_is_an_input_error(text, write, value):
    for place in places(json.loads(text)):
        with pytest.raises(InputError):
            load_instance(write("bad.json", edited(json.loads(text), place, value)))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        ('{"format": 1,\n "name": }', "line 2, column 10"),
        ('{"format": 7, "voyages": []}', "format 7 is newer"),
        ('{"name": "a", "name": "b"}', "'name' is given twice"),
        ("[1, 2]", "expected keys such as 'terminals'"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        (b"\x89PNG\0\0\0\rIHDR\0\0", "not a text file"),
    ],
)
def test_a_file_that_is_no_instance_is_refused(write, content, words):
    with pytest.raises(InputError, match=words):
        load_instance(write("bad.json", content))


def test_a_missing_or_huge_file_is_refused_unread(tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*huge\.json"):
        load_instance(tmp_path / "huge.json")
    with (tmp_path / "huge.json").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 250 MB"):
        load_instance(tmp_path / "huge.json")
