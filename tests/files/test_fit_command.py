import shutil
from pathlib import Path

import pytest

from tests.support.ports import CHECKOUT

TINY = '[es]\nrounds = 1\npairs = 2\n[validation]\nseeds = "1000-1001"\ndays = 3\n'


@pytest.fixture(autouse=True)
def week(run):
    shutil.copytree(CHECKOUT / "examples" / "own_port", ".", dirs_exist_ok=True)
    assert run("import --port port.toml --calls calls.csv --sea-vessels sea_vessels.csv -o week.json")[0] == 0


def test_three_commands_lead_from_a_spreadsheet_to_a_trained_policy(run, write):
    with pytest.warns(UserWarning, match="too little data|the list has no|one-off closures"):
        code, printed = run("fit --instance week.json -o fitted.toml")
    assert (code, "7 barges, 18 calls and 3 sea vessels in 3 days" in printed) == (0, True)
    assert "# too little data" in Path("fitted.toml").read_text(encoding="utf-8")
    write("tiny.toml", TINY)
    assert run("train --scenario fitted.toml -o mine --steps 200 --config tiny.toml --jobs 1")[0] == 0
    assert run("evaluate --instance week.json --policy mine")[0] == 0


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_it_replaces_only_its_own_files(run):
    for name, words in (("port.toml", "not from an earlier fit"), ("week.json", "must end in .toml")):
        before = Path(name).read_bytes()
        code, printed = run(f"fit --instance week.json -o {name}")
        assert (code, words in printed, Path(name).read_bytes()) == (2, True, before)
    for mooring in (5, 6):
        assert run(f"fit --instance week.json -o fitted.toml --no-simulate --mooring {mooring}")[0] == 0
        assert f"mooring = {mooring}" in Path("fitted.toml").read_text(encoding="utf-8")
