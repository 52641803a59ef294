"""Train Stable-Baselines3's stock PPO for a minute and compare it with the paper's agents.

A run this short shows the plumbing and does not beat `profiles`; `bargegym train` has what does.
"""

import sys

import gymnasium
from stable_baselines3 import PPO

import bargegym

quick = "--quick" in sys.argv
env = gymnasium.make("bargegym:BargePort-v0", paired_reward=True)
model = PPO("MlpPolicy", env, gamma=0.997, policy_kwargs={"log_std_init": -2}, seed=100)  # no test seed
model.learn(2048 if quick else 50_000)
policies = {"ppo": model, "no-information": "no-information", "yes-no": "yes-no", "profiles": "profiles"}
print(bargegym.evaluate(policies, seeds=range(2 if quick else 10)))
