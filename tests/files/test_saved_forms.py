"""Lists as planners and their programs save them give the same instance as a clean one."""

import csv
import datetime
import re
import unicodedata

import openpyxl
import pytest

from bargegym import InputError, import_instance

pytestmark = pytest.mark.filterwarnings("error")
TIME = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d")


@pytest.fixture
def text(format1):
    return (format1 / "calls.csv").read_text(encoding="utf-8")


@pytest.fixture
def load(format1):
    def load(calls=format1 / "calls.csv", sea_vessels=format1 / "sea_vessels.csv", **options):
        return import_instance(format1 / "port.toml", calls, sea_vessels, **options)

    return load


def redated(text, write_time):
    return TIME.sub(lambda match: write_time(datetime.datetime.fromisoformat(match[0])), text)


def serial(time):
    return f"{(time - datetime.datetime(1899, 12, 30)) / datetime.timedelta(days=1):.5f}"


def workbook(path, **sheets):
    def typed(cell):
        if TIME.fullmatch(cell):  # a hair early, as a spreadsheet's arithmetic leaves it
            return datetime.datetime.fromisoformat(cell) - datetime.timedelta(milliseconds=2 * ("30" in cell))
        return float(cell) if cell.isdigit() else cell or None

    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for row in csv.reader(["Week 12", "", *text.splitlines()]):
            sheet.append([None, *map(typed, row)])
    book.save(path)
    return path


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"]
)
def test_encodings(text, write, load, encoding):
    assert load(write("calls.csv", text.encode(encoding))) == load()


FORMS = {
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "declared delimiter": lambda text: "sep=~\n" + text.replace(",", "~"),
    "decimal commas": lambda text: (
        text.replace(",", ";").replace(";13;", ";13,0;").replace(";40;", ";40,000;")
    ),
    "Windows line ends": lambda text: text.replace("\n", "\r\n") + "\x1a",
    "doubled line ends": lambda text: text.replace("\n", "\r\r\n"),
    "quotes": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text),
    "letter case": lambda text: text.upper().replace("ZOË", "Zoë", 1).replace("FUUT", "Fuut"),
    "stray spaces": lambda text: text.replace(",", " ,  ").replace("Deep Sea", "deep\xa0 sea\u200b"),
    "loose accents": lambda text: unicodedata.normalize("NFD", text),
    "title": lambda text: 'Calls; by barge, terminal\n"Week 12"\n\n' + text,
    "empty rows": lambda text: text.replace("\n", "\n\n,,,,,\n"),
    "extra columns": lambda text: re.sub(r"(?m)^(.+)$", r'x,\1,"call first,\nplease",', text),
    "repeated header": lambda text: text.replace("Fuut", text.split()[0] + "\nFuut"),
    "total": lambda text: text + "Total:,,,,103,\n",
    "dashes for nothing": lambda text: text.replace(",\n", ",-\n"),
    "other headings": lambda text: text.replace("barge,arrival,due", "Barge name,ETA,DueDate"),
    "time of day apart": lambda text: redated(text, lambda time: f"{time:%d-%m-%Y,%H:%M}").replace(
        "arrival,due,terminal,moves,closing",
        "arrival date,arrival time,due,due time,terminal,moves,closing,closing time",
    ),
    "spreadsheet numbers": lambda text: redated(text, serial),
    "spreadsheet numbers with commas": lambda text: redated(text, serial).replace(",", ";").replace(".", ","),
}


@pytest.mark.parametrize("form", FORMS)
def test_layouts(text, write, load, form):
    assert load(write("calls.csv", FORMS[form](text))) == load()


@pytest.mark.parametrize(
    "pattern",
    [
        "%d-%m-%Y %H:%M",
        "%d/%m/%y %H:%M:%S",
        "%d.%m.%Y %H.%M Uhr",
        "%m/%d/%Y %I:%M %p",
        "%Y-%m-%dT%H:%M:%S.000",
        "%Y/%m/%d %H:%M",
        "%Y%m%d%H%M",
        "%d-%b-%y %H:%M",
        '"%A, %B %d, %Y at %I:%M%p"',
        "di %d %b. %Y %Hu%M",
    ],
)
def test_dates(text, write, load, pattern):
    written = redated(text, lambda time: time.strftime(pattern)).replace("Mar.", "mrt.")
    assert load(write("calls.csv", written)) == load()


@pytest.mark.parametrize("handling", ["720", "719,5", "12:00", "720 min", "7.2E+02"])
def test_durations(write, load, handling):
    rows = f"Vessel;Terminal;ETA;Handling (min);Quays\nLiner;Deep Sea;17-3-2026 10:00;{handling};2"
    assert load(sea_vessels=write("sea.csv", rows)) == load()


def test_a_code_page_that_no_terminal_settles_is_announced_or_asked_for(text, write, load):
    text = text.replace("Zoë,2026-03-17 05:30,2026-03-17 22:00,Mühle,13,\n", "").replace("Mühle", "Deep Sea")
    with pytest.warns(UserWarning, match="Windows-1252, which gives 'Zoë'"):
        assert load(write("calls.csv", text.encode("cp1252"))).barge_names[0] == "Zoë"
    cyrillic = write("calls.csv", text.replace("Zoë", "Дунай").encode("cp1251"))
    with pytest.raises(InputError, match=r"line 2 is neither UTF-8 nor .* --encoding"):
        load(cyrillic)
    assert load(cyrillic, encoding="cp1251").barge_names[0] == "Дунай"


def test_a_stray_byte_is_pointed_at(text, write, load):
    with pytest.raises(InputError, match="line 4 is not utf-8"):
        load(write("calls.csv", text.encode().replace(b"Fuut", b"Fu\xfft")))


def test_one_workbook_can_hold_both_lists(text, format1, tmp_path, load):
    path = workbook(tmp_path / "plan.xlsx", Sea=(format1 / "sea_vessels.csv").read_text(), Calls=text)
    assert load(path, path) == load()


def test_of_two_sheets_with_calls_one_must_be_chosen(text, tmp_path, load):
    path = workbook(tmp_path / "plan.xlsx", Old=text.replace("Fuut", "Other"), New=text)
    with pytest.raises(InputError, match=r"'Old' and 'New' .* --sheet"):
        load(path)
    assert load(path, sheet="new") == load()
    with pytest.raises(InputError, match="did you mean 'New'"):
        load(path, sheet="Neww")


def test_a_formula_without_a_value_is_a_name_but_never_an_empty_cell(text, tmp_path, load):
    with pytest.warns(UserWarning, match="row 6, column 'barge': '=1.1' is taken for a name"):
        assert "=1+1" in load(workbook(tmp_path / "a.xlsx", Calls=text.replace("Fuut", "=1+1"))).barge_names
    with pytest.raises(InputError, match="sheet 'Calls': row 5, column 'closing': '=C5"):
        load(workbook(tmp_path / "b.xlsx", Calls=text.replace("2026-03-17 14:00", "=C5+1")))


def test_a_damaged_or_old_workbook_is_refused(text, tmp_path, write, load):
    with pytest.raises(InputError, match="not a readable xlsx"):
        load(write("cut.xlsx", workbook(tmp_path / "whole.xlsx", Calls=text).read_bytes()[:2000]))
    with pytest.raises(InputError, match=r"old \.xls"):
        load(write("old.xls", b"\xd0\xcf\x11\xe0" + bytes(500)))
