"""Record a baseline's episodes as a Minari data set, then load it and replay it.

Minari stores the data set under $MINARI_DATASETS_PATH, or else ~/.minari, and refuses to overwrite it.
"""

import gymnasium
import minari
import numpy as np

import bargegym

DATASET = "bargegym/rotation/yes-no-v0"
PORT = {"scenario": "setting3", "days": 3}

# Minari needs the same keys in every info, so pad_info gives the KPIs as NaN until the last step.
# The yes-no agents add no slack.
env = gymnasium.make("bargegym:BargeRotation-v0", slack=0, pad_info=True, **PORT)
env = minari.DataCollector(env, record_infos=True)
baseline = bargegym.make_policy("yes-no")

for _ in range(3):
    env.reset()  # Minari draws a 64-bit seed, and stores it
    terminated = False
    while not terminated:
        _, _, terminated, _, _ = env.step(env.unwrapped.action_for(baseline.plan))
env.create_dataset(DATASET, algorithm_name="yes-no", description="Barges that ask terminals for a time.")
env.close()

dataset = minari.load_dataset(DATASET)
replay = dataset.recover_environment()
seeds = [each["seed"] for each in dataset.storage.get_episode_metadata(dataset.episode_indices)]
for episode, seed in zip(dataset, seeds, strict=True):
    observation, _ = replay.reset(seed=seed)
    observations, rewards, _, _, infos = zip(*map(replay.step, episode.actions), strict=True)
    assert np.array_equal([observation, *observations], episode.observations)
    assert np.array_equal(rewards, episode.rewards)
    (run,) = bargegym.evaluate("yes-no", seeds=[seed], **PORT).runs["yes-no"]
    assert infos[-1]["cost"] == episode.infos["cost"][-1] == run["cost"]
    print(f"seed {seed}: {len(episode)} steps replayed exactly, cost {run['cost']:.1f}")
