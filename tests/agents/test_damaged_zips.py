"""A zip that is damaged, or that would take gigabytes, is one error."""

import io
import json
import zipfile

import pytest
import torch
from sb3_contrib import RecurrentPPO
from stable_baselines3 import PPO, SAC

from bargegym import InputError
from bargegym_agents import load_policy

ENV = "BargeSlack-v0"


def parts_of(file):
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def saved(algorithm=PPO, policy="MlpPolicy", **options):
    algorithm(policy, ENV, **options).save(file := io.BytesIO())
    return parts_of(file)


def zipped(parts, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def with_data(parts, **changes):
    return parts | {"data": json.dumps(json.loads(parts["data"]) | changes)}


@pytest.fixture
def load(tmp_path):
    def load(content):
        (tmp_path / "model.zip").write_bytes(content)
        return load_policy(tmp_path / "model.zip", env=ENV)

    return load


def test_a_zip_that_was_packed_again_opens(load):
    assert load(zipped(saved())).env_id == ENV


def test_a_zip_that_unpacks_to_too_much_is_refused(load):
    parts = saved(policy_kwargs={"net_arch": []})
    with pytest.raises(InputError, match=r"model\.zip: it unpacks to more than the limit of 100 times"):
        load(zipped(parts | {"policy.pth": bytes(6_000_000)}))
    with pytest.raises(InputError, match="packed in an unusual way"):
        load(zipped(parts, zipfile.ZIP_BZIP2))
    with pytest.raises(InputError, match="settings are larger than the limit of 5 MB"):
        load(zipped(with_data(parts, notes=" " * 6_000_000), zipfile.ZIP_STORED))
    torch.save({"zeros": torch.zeros(2_000_000)}, file := io.BytesIO())
    with pytest.raises(InputError, match=r"its policy\.pth unpacks to more than the limit"):
        load(zipped(parts | {"policy.pth": zipped(parts_of(file))}))


@pytest.mark.parametrize(
    ("make", "settings"),
    [
        (saved, {"net_arch": [10**6, 10**6]}),
        (saved, {"net_arch": [1] * 1000}),
        (lambda: saved(SAC, buffer_size=1), {"n_critics": 1000}),
        (lambda: saved(RecurrentPPO, "MlpLstmPolicy"), {"lstm_hidden_size": 10**6}),
    ],
)
def test_a_network_larger_than_its_weights_is_not_built(load, make, settings):
    with pytest.raises(InputError, match="larger network than its weights fill"):
        load(zipped(with_data(make(), policy_kwargs=settings)))


@pytest.mark.parametrize(
    "changes", [{"policy_kwargs": {"squash_output": True}}, {"policy_kwargs": []}, {"action_space": {"n": 0}}]
)
def test_settings_that_make_no_sense_are_one_line(load, changes):
    with pytest.raises(InputError, match=r"model\.zip: not a model that .*\)$"):
        load(zipped(with_data(saved(), **changes)))


def test_damaged_bytes_are_one_line(load):
    content = zipped(saved())
    with pytest.raises(InputError, match=r"model\.zip: not a model that .*\)$"):
        load(content[:40] + bytes(40) + content[80:])
