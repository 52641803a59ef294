"""Small files as planners write them, each against what a planner means by it."""

import re
import warnings
from pathlib import Path

import pytest

from bargegym import InputError, import_instance
from tests.support.lists import in_words

FILES = Path(__file__).parent / "planner_files"
ALBA = "Alba 17 05:30 to 17 22:00: City"
AFTERNOON = "Alba 17 15:30 to 18 10:00: City 56"
AUTUMN = "Alba 24 21:00 to 25 09:00: City 56"
# The barges and sea vessels with the day of the month and minutes of handling, then a pattern for each note.
MEANT = {
    "one-date-hhmm": [f"{ALBA} 56; Bora 18 06:15 to 18 18:00: City 56"],
    "closing-Cut-off": [f"{ALBA} 56 by 17 08:00"],
    "dst-autumn": [f"{AUTUMN}; sea 25 02:40 for 50"],
    "dst-autumn2": [f"{AUTUMN}; sea 25 00:00 for 300", "row 2, column 'departure'.* 360 real minutes"],
    "decimal-hours": [
        f"{ALBA} 90, Deep Sea 195; sea 17 05:30 for 18",
        "row 2, column 'handling time'.* read as hours",
        "sea.csv: row 2, column 'handling'.* only 18 min",
    ],
    "xlsx-dayfraction": [f"{ALBA} 65", "read as days"],
    **dict.fromkeys(["dutch", "eta-date-time", "etd", "one-date", "tz-cet", "tz-lt"], (f"{ALBA} 56",)),
    **dict.fromkeys(["alias", "closed-one-day", "open-week", "sail-file", "actual-times"], (f"{ALBA} 56",)),
    **dict.fromkeys(["two-row-header", "load-discharge", "merged-header-moves"], (f"{ALBA} 146",)),
    **dict.fromkeys(["arrival-eta", "arrival-time", "eta-eta-time", "merged-header-date-time"], (AFTERNOON,)),
    **dict.fromkeys(["form-dash2", "form-hhmm"], ("Alba 17 15:00 to 18 10:00: City 56",)),
    "merged-terminal": [f"{ALBA} 56; Bora 17 06:30 to 17 22:00: City 56"],
    "name-first-row-times-repeated": [f"{ALBA} 56, Deep Sea 110"],
    "rate-per-terminal": [f"{ALBA} 44"],
    "hidden-rows": [f"Bora 10 05:30 to 10 22:00: City 56; {ALBA} 56", "row 3 is hidden, but is read"],
    "per-call-eta": [
        "Alba 17 05:30 to 17 07:00: City 56; Alba (2) 17 09:00 to 17 11:00: Deep Sea 110",
        "row 3, column 'arrival'.* times at terminals",
    ],
    "status": [f"{ALBA} 56", "row 3 is cancelled"],
    "tz-column": ["Alba 17 06:30 to 17 23:00: City 56"],
    "sailing-half-matrix": [f"{ALBA} 56", r"sailing\[1\]\[0\].* 0 min but 25 the other way"],
    "twice": [f"{ALBA} 80, Deep Sea 110", "row 4, column 'terminal'.* joined"],
    "zero-moves": [f"{ALBA} 56", "row 3 has nothing to handle"],
    "sea-other-month": [f"{ALBA} 56; sea 17 05:00 for 600", "row 2, column 'ETA'.* do not overlap"],
    "sea-revised": [
        f"{ALBA} 56; sea 17 05:00 for 600; sea 17 07:00 for 600",
        "row 3, column 'ETA'.*'Orion'.* row 2",
    ],
    "1h30": [f"{ALBA} 90"],
    "pandas-td": [f"{ALBA} 65"],
    "xlsx-26h": [f"{ALBA} 1560"],
    "xlsx-date-time": ["Bora 17 00:00 to 17 22:00: City 1505; Alba 17 05:30 to 18 00:00: City 65"],
}


def imported(case):
    folder = FILES / case
    port = next(folder.glob("port.toml"), FILES / "port.toml")
    return import_instance(port, next(folder.glob("calls.*")), next(folder.glob("sea.csv"), None))


@pytest.mark.parametrize(
    "case", sorted({path.parent.name for path in FILES.glob("*/calls.*")} - {"tz-range-eta"})
)
def test_a_file_is_read_as_it_is_meant(case):
    with warnings.catch_warnings(record=True, action="always") as notes:
        instance = imported(case)
    meant, *patterns = MEANT[case]
    assert in_words(instance) == meant
    assert len(notes) == len(patterns)
    assert all(re.search(pattern, str(note.message)) for pattern, note in zip(patterns, notes, strict=True))


def test_a_window_of_time_is_refused():
    with pytest.raises(InputError, match=r"row 2, column 'arrival': .* is a window"):
        imported("tz-range-eta")


def test_ports_are_read_as_they_are_meant():
    assert imported("sail-file").sailing.tolist() == [[0, 25, 90], [30, 0, 70], [105, 80, 0]]
    assert imported("closed-one-day").terminals[0].closed == ((2 * 1440, 3 * 1440),)
    hours = imported("open-week").terminals[0].open
    assert (hours[0], hours[2], hours[-1], len(hours)) == (
        "Mon 06:00-24:00",
        "Wed 00:00-24:00",
        "Sat 00:00-14:00",
        6,
    )
