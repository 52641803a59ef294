"""A training run: rounds of learning, each followed by a validation and a checkpoint."""

import contextlib
import dataclasses
import hashlib
import math
import os
import sys
from pathlib import Path
from typing import Any

import joblib
import numpy as np

from bargegym.envs.ids import PORT_ID
from bargegym.errors import InputError, import_extra, whole_number
from bargegym.evaluation.parallel import MAX_JOBS
from bargegym.evaluation.progress import progress_bar
from bargegym.evaluation.provenance import versions
from bargegym.evaluation.registry import make_policy
from bargegym_agents.network.files import save_weights
from bargegym_agents.network.policy import NetworkPolicy
from bargegym_agents.network.weights import ACTION_OPTIONS, Floats, Weights, neutral_weights, widened
from bargegym_agents.network.whitening import whitening
from bargegym_agents.training.config import Config, ConfigLike, make_config, recorded
from bargegym_agents.training.curve import Board, write_curve
from bargegym_agents.training.evolution import EvolutionStrategy
from bargegym_agents.training.folder import WEIGHTS, Checkpoint, claimed, load_checkpoint, save_checkpoint
from bargegym_agents.training.learner import Learner
from bargegym_agents.training.validation import Score, Validator

_TORCH_PACKAGES = ("torch", "stable-baselines3", "sb3-contrib")


def train(
    folder: str | os.PathLike[str],
    *,
    env: str = PORT_ID,
    method: str = "es",
    seed: int = 0,
    steps: int | None = None,
    config: ConfigLike = None,
    start: str | os.PathLike[str] | NetworkPolicy | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = False,
    **options: Any,
) -> NetworkPolicy:
    """Train a policy in `folder`, or resume the run there, and return the one that validated best.

    `method` is "es" (evolution strategy) or "ppo" (MaskablePPO on BargeRotation-v0). `config` is a TOML file
    or a dictionary like training/defaults.toml. `start` is a trained policy to go on from; the default is the
    neutral action. Other keywords, such as `scenario`, are the environment's. Results do not depend on `jobs`
    or `scheduler`.
    """
    run, folder = make_config(env, method, seed, steps, config, options), Path(folder)
    if jobs != -1:
        whole_number("jobs (or -1 for every core)", jobs, 1, MAX_JOBS)
    if run.method != "es":
        import_extra("sb3_contrib", "train")
    first = _starting_weights(run, start)
    settings = recorded(dataclasses.asdict(run) | {"start": None if start is None else _digest(first)})
    made_with = versions(*(() if run.method == "es" else _TORCH_PACKAGES))
    origin = {"settings": settings, "versions": made_with, "started_from": first.origin or None}

    with claimed(folder, settings, made_with), contextlib.closing(Board(folder)) as board:
        validator = Validator(run, jobs, scheduler)
        saved = load_checkpoint(folder, first) or _first_checkpoint(run, first, validator)
        learner = _make_learner(run, saved.start, saved.whitening, jobs, scheduler)
        learner.steps = saved.scores[-1].steps
        if saved.state:
            learner.load_state(saved.state)

        total, per_round = run.learner["steps"], math.ceil(run.learner["steps"] / run.learner["rounds"])
        with progress_bar("Training", total, progress) as advance:
            advance(min(learner.steps, total))
            while True:
                best = _publish(folder, run, saved, origin)
                board.show(saved.scores)
                if progress:
                    print(_report(saved.scores[-1]), file=sys.stderr)
                if learner.steps >= total:
                    return NetworkPolicy(best)
                learner.learn(min((learner.steps // per_round + 1) * per_round, total), advance)
                saved = _after_round(saved, learner, validator)
                save_checkpoint(folder, saved)


def _starting_weights(run: Config, start: Any) -> Weights:
    options = {key: run.environment[key] for key in ACTION_OPTIONS if key in run.environment}
    if start is None:
        return dataclasses.replace(neutral_weights(run.env_id), options=options)
    policy = make_policy(start)
    if not isinstance(policy, NetworkPolicy) or policy.env_id != run.env_id:
        raise InputError(f"start must be a policy that was trained here on {run.env_id}, and {start} is not")
    return dataclasses.replace(policy._weights, options=options)


def _first_checkpoint(run: Config, first: Weights, validator: Validator) -> Checkpoint:
    mixing = whitening(run.setup(paired_reward=False))
    start = widened(first, run.learner["hidden_units"], mixing, np.random.default_rng(run.seed))
    return Checkpoint([validator.score(start, 0)], start, start, mixing, {})


def _make_learner(run: Config, start: Weights, mixing: Floats, jobs: int, scheduler: str | None) -> Learner:
    if run.method == "es":
        return EvolutionStrategy(run, start, mixing, jobs, scheduler)
    from bargegym_agents.training.ppo import PpoLearner  # torch is slow to import, and optional

    return PpoLearner(run, start, mixing, joblib.effective_n_jobs(jobs))


def _after_round(saved: Checkpoint, learner: Learner, validator: Validator) -> Checkpoint:
    weights = dataclasses.replace(learner.weights(), options=saved.start.options)
    score = validator.score(weights, learner.steps)
    best = weights if score.cost < min(earlier.cost for earlier in saved.scores) else saved.best
    return saved._replace(scores=[*saved.scores, score], best=best, state=learner.state())


def _publish(folder: Path, run: Config, saved: Checkpoint, origin: dict[str, Any]) -> Weights:
    score = min(saved.scores, key=lambda score: score.cost)
    best = dataclasses.replace(saved.best, origin=origin | {"validation": score._asdict()})
    save_weights(best, folder / WEIGHTS)
    write_curve(folder, saved.scores, f"{run.method} on {run.env_id}")
    return best


def _report(score: Score) -> str:
    interval = "" if score.half_width is None else f" ± {100 * score.half_width:.1f}"
    return (
        f"{score.steps:>11,} steps: cost {score.cost:.1f}, {score.difference:+.1%}{interval} against profiles"
    )


def _digest(weights: Weights) -> str:
    numbers = np.concatenate([weights.hidden, weights.output, weights.direct], None)
    return hashlib.sha256(numbers.tobytes()).hexdigest()[:16]
