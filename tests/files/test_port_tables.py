"""A port's terminals and sailing times as tables give the same instance as in TOML."""

import csv

import openpyxl
import pytest

from bargegym import InputError, import_instance, make_scenario

pytestmark = pytest.mark.filterwarnings("error")
TOML = """sailing = [[0, 25, 90], [30, 0, 70], [105, 80, 0]]
[[terminals]]
name = "City"
code = "CTY"
open = ["Mon-Fri 06:00-22:00", "Sat 08:00-16:00"]
closed = [[2026-03-18, 2026-03-19]]
minutes_per_move = 2
[[terminals]]
name = "Deep Sea"
quays = 2
"""
TERMINALS = """Terminal,Code,Kades,Openingstijden,Gesloten,Moves per uur
City,CTY,1,ma t/m vr 06.00-22.00; za 08.00-16.00,18-03-2026,30
Deep Sea,,2,24/7,-,n/a
"""
SQUARE = "Minutes,Entrance,CTY,Deep Sea\nEntrance,-,25,90\nCity,30,-,70\nDeep Sea,105,80,-\n"
PAIRS = """from,to,time
Entrance,City,25
City,Entrance,0:30
Entrance,Deep Sea,1h30
Deep Sea,Entrance,105
City,Deep Sea,70
Deep Sea,City,80
"""
CALLS = "barge,arrival,due,terminal,moves\nA,2026-03-17 05:30,2026-03-18 22:00,CTY,12\nA,,,Deep Sea,12\n"


@pytest.fixture
def load(write):
    def load(port=None, calls=None, **options):
        port, calls = port or write("whole.toml", TOML), calls or write("calls.csv", CALLS)
        return import_instance(port, calls, name="port", **options)

    return load


def test_each_terminal_works_at_its_own_rate(load):
    assert [call.handling for call in load().barges[0].calls] == [12 * 2 + 20, 12 * 3 + 20]


@pytest.mark.parametrize("sailing", [SQUARE, PAIRS])
def test_csv_files(load, write, sailing):
    assert load(write("terminals.csv", TERMINALS), sailing=write("sailing.csv", sailing)) == load()
    assert load(write("port.toml", 'terminals = "terminals.csv"\nsailing = "sailing.csv"')) == load()


def test_one_workbook_holds_it_all(load, tmp_path):
    book = openpyxl.Workbook()
    for title, text in {"Calls": CALLS, "Terminals": TERMINALS, "Sailing": SQUARE}.items():
        sheet = book.create_sheet(title)
        for row in csv.reader(text.splitlines()):
            sheet.append([int(cell) if cell.isdigit() else cell or None for cell in row])
    book.save(path := tmp_path / "port.xlsx")
    assert load(path, path) == load()


def test_half_a_table_holds_both_ways_with_a_warning(load, write):
    half = write("half.csv", ",Entrance,City,Deep Sea\nEntrance,,25,90\nCity,,,70\nDeep Sea,,,")
    with pytest.warns(UserWarning, match="3 sailing time.* one way, and used both ways"):
        assert load(sailing=half).sailing.tolist() == [[0, 25, 90], [25, 0, 70], [90, 70, 0]]


def test_distances_need_a_speed(load, write):
    with pytest.raises(InputError, match=r"holds distances; .* km_per_hour"):
        load(sailing=write("km.csv", SQUARE.replace("Minutes", "km")))
    port = TOML.replace(TOML.partition("\n")[0], 'sailing = { file = "km.csv", km_per_hour = 30 }')
    assert load(write("port.toml", port)).sailing.tolist() == (2 * load().sailing).tolist()


@pytest.mark.parametrize(
    ("sailing", "words"),
    [
        (SQUARE.replace("70", "far"), r"row 3, column D: 'far' is not a number"),
        (SQUARE.replace("70", "").replace("80", ""), "no sailing time between 'City' and 'Deep Sea'"),
        (PAIRS.replace("Deep Sea", "Deep See"), "no sailing times for 'Deep Sea'; it has 'Deep See'"),
        (PAIRS + "City,Deep Sea,71", "row 8, column C: it gives another time"),
        (CALLS, "has no sailing table"),
    ],
)
def test_a_wrong_sailing_table_is_refused(load, write, sailing, words):
    with pytest.raises(InputError, match=rf"sailing\.csv.*{words}"):
        load(sailing=write("sailing.csv", sailing))


def test_a_code_may_mean_one_terminal_only(load, write):
    with pytest.raises(InputError, match="the code 'deep sea' of terminal 'City' also means 'Deep Sea'"):
        load(write("port.toml", TOML.replace("CTY", "deep sea")))


def test_a_scenario_keeps_a_terminals_own_rate(write):
    port = TOML.replace(
        "minutes_per_move = 2", "minutes_per_move = 1.5\ndemand = {utilisation = 0.5, moves = 40}"
    )
    barges = make_scenario(write("port.toml", port), days=2).generate(0).barges
    assert {call.handling for barge in barges for call in barge.calls} == {40 * 1.5 + 20}


def test_the_decimal_mark_and_encoding_reach_the_ports_tables(load, write):
    terminals = "name,code,minutes per move\nЩит,CTY,2.125\nDeep Sea,,3\n".encode("cp1251")
    sailing = write("sailing.csv", SQUARE.replace("City", "CTY").replace(",25,", ",24.500,"))
    found = load(write("terminals.csv", terminals), sailing=sailing, decimal=".", encoding="cp1251")
    assert (found.terminals[0].name, found.sailing[0, 1]) == ("Щит", 25)
    assert found.barges[0].calls[0].handling == 26 + 20


def test_a_table_that_shows_its_own_decimal_mark_keeps_it(load, write):
    sailing = write("sailing.csv", SQUARE.replace(",25,", ",24.500,").replace(",30,", ",29.5,"))
    assert load(write("terminals.csv", TERMINALS), sailing=sailing, decimal=",") == load()


@pytest.mark.parametrize("zone", ["MESZ", "l.t."])
def test_a_heading_may_name_the_ports_own_zone(load, write, zone):
    assert load(calls=write("zoned.csv", CALLS.replace("arrival", f"arrival ({zone})"))) == load()
