"""Opens a model that Stable-Baselines3 saved. Its own `load` unpickles, which can run any code."""

import io
import json
import pickle
import zipfile
from pathlib import Path
from typing import Any

import torch
from gymnasium import spaces
from sb3_contrib.common.maskable.policies import MaskableActorCriticPolicy
from stable_baselines3 import dqn, sac, td3
from stable_baselines3.common.policies import ActorCriticPolicy
from stable_baselines3.common.save_util import json_to_data

from bargegym.errors import InputError, located
from bargegym.evaluation.model_policy import RESCALED, layout_of
from bargegym.files.decoding import MAX_FILE_BYTES, MEGABYTE, read_bytes
from bargegym_agents.sb3.policies import MaskableSharedSlotPolicy, SharedSlotPolicy

_STOCK = (ActorCriticPolicy, MaskableActorCriticPolicy, dqn.MlpPolicy, sac.MlpPolicy, td3.MlpPolicy)
_OUR_MODULE = "bargegym_agents.sb3.policies"  # as users' zips name it, wherever the classes move
_NEEDS_PICKLE = "it has a custom {}, stored as a pickle; if you trust the file, add :allow_pickle=true"


def load_archive(path: Path, allow_pickle: bool) -> Any:
    """The model's policy, which has `predict` and the spaces."""
    content = read_bytes(path)
    with located(str(path)):
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                if sum(archive.getinfo(name).file_size for name in ("data", "policy.pth")) > MAX_FILE_BYTES:
                    raise InputError(f"it unpacks to more than the limit of {MAX_FILE_BYTES // MEGABYTE} MB")
                written, tensors = archive.read("data").decode(), io.BytesIO(archive.read("policy.pth"))
            data = json_to_data(written) if allow_pickle else _without_pickles(json.loads(written))
            options = data["policy_kwargs"] | ({"use_sde": True} if data.get("use_sde") else {})
            policy = data["policy_class"](
                data["observation_space"], data["action_space"], lambda _: 0.0, **options
            )
            policy.load_state_dict(torch.load(tensors, map_location="cpu", weights_only=True))
        except InputError:
            raise
        except (
            zipfile.BadZipFile,
            pickle.UnpicklingError,
            KeyError,
            TypeError,
            ValueError,
            RuntimeError,
        ) as error:
            raise InputError(f"not a model that Stable-Baselines3 saved ({error!s:.200})") from None
    return policy


def _without_pickles(data: dict[str, Any]) -> dict[str, Any]:
    """Beside each pickle stands a plain description, which is enough for the stock networks and ours."""
    action, observation = data["action_space"], data["observation_space"]
    bounds = [
        (observation["high"], 1),
        *([] if "n" in action else [(action["low"], -1), (action["high"], 1)]),
    ]
    if not all(_holds_only(printed, value) for printed, value in bounds):
        raise InputError(RESCALED)
    action_space = spaces.Discrete(int(action["n"])) if "n" in action else spaces.Box(-1, 1, action["_shape"])
    layout = layout_of(spaces.Box(-1, 1, observation["_shape"]), action_space)
    classes = {kind.__module__: kind for kind in _STOCK}
    classes[_OUR_MODULE] = MaskableSharedSlotPolicy if "n" in action else SharedSlotPolicy
    if data["policy_class"]["__module__"] not in classes:
        raise InputError(_NEEDS_PICKLE.format("policy class"))
    return data | {
        "observation_space": layout.observation_space(),
        "action_space": layout.action_space(),
        "policy_class": classes[data["policy_class"]["__module__"]],
        "policy_kwargs": _plain_options(data["policy_kwargs"]),
    }


def _holds_only(printed_array: str, value: float) -> bool:
    return all(word == "..." or float(word) == value for word in printed_array.strip("[]").split())


def _plain_options(options: dict[str, Any]) -> dict[str, Any]:
    if ":serialized:" not in options:
        return options
    activations = {
        str(getattr(torch.nn, name)): getattr(torch.nn, name) for name in torch.nn.modules.activation.__all__
    }
    plain = {key: value for key, value in options.items() if not key.startswith((":", "optimizer_"))}
    for key, value in plain.items():
        if key == "activation_fn" and value in activations:
            plain[key] = activations[value]
        elif isinstance(value, str):  # what JSON cannot hold is described in words
            raise InputError(_NEEDS_PICKLE.format(key))
    return plain
