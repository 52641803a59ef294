import csv

import pytest

import bargegym
from bargegym import Barge, Call, InputError, Instance, Terminal, check, load_schedule, save_schedule
from tests.support.ports import CHECKOUT

FORMAT_2 = CHECKOUT / "tests/fixtures/format2/schedule.csv"  # of the instance of format 1; never edit it


@pytest.fixture
def instance(format1):
    return bargegym.load_instance(format1 / "instance.json")


@pytest.fixture
def text(format1):
    return (format1 / "schedule.csv").read_text()


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_format_1_is_read_and_written(format1, instance, text, tmp_path):
    schedule = load_schedule(format1 / "schedule.csv", instance)
    assert check(format1 / "schedule.csv", format1 / "instance.json") == []
    assert schedule.kpis()["cost"] == (2.5 * (2245 + 270 - 2000) + (2245 - 1500)) / 2
    save_schedule(schedule, tmp_path / "again.csv")
    assert (tmp_path / "again.csv").read_bytes() == text.encode()


def test_dates_are_added_on_request(format1, instance, tmp_path):
    schedule = load_schedule(format1 / "schedule.csv", instance)
    save_schedule(schedule, tmp_path / "dated.csv", dates=True)
    first, _, unbooked, *_ = rows_of(tmp_path / "dated.csv")
    assert (first["start_date"], first["end_date"]) == ("2026-03-02 17:00", "2026-03-03 06:05")
    assert unbooked["latest_arrival_date"] == ""
    assert load_schedule(tmp_path / "dated.csv", instance).visits() == schedule.visits()
    instance.start_date = None
    with pytest.raises(InputError, match="no start_date"):
        save_schedule(schedule, tmp_path / "dated.csv", dates=True)


def test_any_name_stays_text_and_reads_back(tmp_path):
    names = [
        "=1+1",
        "'=1+1",
        "+31",
        "-x",
        "@sum",
        " =A1",
        "'t Hart",
        "$x$",
        'a, "b"; c',
        " a",
        "a",
        "A",
        "a ",
    ]
    names += ["Total", "kind", "Zoë", "Zoe\N{COMBINING DIAERESIS}"]
    barges = [Barge(name, 0, 999, [Call("=T", 5)]) for name in names]
    instance = Instance([Terminal("=T")], [[0, 1], [1, 0]], barges)
    schedule = bargegym.make_policy("profiles").run(instance)
    save_schedule(schedule, tmp_path / "names.csv")
    cells = [cell for row in rows_of(tmp_path / "names.csv") for cell in row.values()]
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)
    assert load_schedule(tmp_path / "names.csv", instance).visits() == schedule.visits()


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace(",", ";").replace("1805", "1.805").encode("utf-8-sig"),
        lambda text: text.replace(",", "\t").upper().encode("utf-16"),
        lambda text: text.replace("'=", "=").replace("1020", "1020.0").replace("sea_vessel", "Sea vessel"),
    ],
)
def test_a_spreadsheets_copy_is_the_same_schedule(format1, instance, text, write, resave):
    expected = load_schedule(format1 / "schedule.csv", instance).visits()
    assert load_schedule(write("copy.csv", resave(text)), instance).visits() == expected


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (",2245,", ",soon,", "row 3, column 'end': 'soon' is not a number"),
        (",2245,", ",2245.5,", "row 3, column 'end': .* not a whole number"),
        (",2245,", f",{10**30},", "row 3, column 'end'"),
        ("barge,B1,C1", "brage,B1,C1", "row 3, column 'kind': .* did you mean 'barge'"),
        (",quay,", ",berth,", "no column 'quay'"),
        ("B1,C1", "B1,A1", "'B1' at 'A1' is repeated"),
        ("S1,C1,1", "S1,C1,2", "'S1' at 'C1' does not fit"),
    ],
)
def test_a_bad_schedule_file_is_refused(instance, text, write, old, new, words):
    with pytest.raises(InputError, match=rf"bad\.csv: .*{words}"):
        load_schedule(write("bad.csv", text.replace(old, new)), instance)


def test_format_2_is_read_and_written(format1, instance, tmp_path):
    schedule = load_schedule(FORMAT_2, instance)
    assert schedule.visits() == load_schedule(format1 / "schedule.csv", instance).visits()
    assert schedule.changes.tolist() == [(1, 0, 1020, 1845), (3, 0, 2085, 2345), (0, 0, -1, -1)]
    assert schedule.kpis()["rebookings"] == (3 + 0) / 2
    assert check(FORMAT_2, instance) == []
    save_schedule(schedule, tmp_path / "again.csv")
    assert (tmp_path / "again.csv").read_bytes() == FORMAT_2.read_bytes()


def test_changes_stay_with_their_calls_in_any_order_of_rows(instance, write):
    header, *rows = FORMAT_2.read_text().splitlines()
    schedule = load_schedule(write("reversed.csv", "\n".join([header, *reversed(rows)])), instance)
    assert schedule.changes.tolist() == load_schedule(FORMAT_2, instance).changes.tolist()


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("many,0,2085,2345", "column 'rebookings': 'many' is not a number"),
        ("-1,0,2085,2345", "column 'rebookings': .*from 0"),
        (f"{10**30},0,2085,2345", "column 'rebookings'"),
        (",0,2085,2345", "column 'rebookings'"),
        ("3,0.5,2085,2345", "column 'missed': .* not a whole number"),
        ("3,,2085,2345", "column 'missed'"),
        ("3,0,-1,2345", "column 'first_latest_arrival'"),
        ("3,0,2085,15:05", "column 'first_latest_departure'"),
    ],
)
def test_a_bad_cell_among_the_changes_is_refused(instance, write, cells, words):
    with pytest.raises(InputError, match=rf"bad\.csv: row 3, {words}"):
        load_schedule(write("bad.csv", FORMAT_2.read_text().replace("3,0,2085,2345", cells)), instance)
