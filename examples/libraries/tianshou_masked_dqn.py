"""Train Tianshou's DQN with masks on BargeRotation-v0 for a moment, and compare it with the paper's agents.

A run this short shows the plumbing, and does not beat `profiles`.
"""

import gymnasium
import numpy as np
import torch
from tianshou.algorithm import DQN
from tianshou.algorithm.modelfree.dqn import DiscreteQLearningPolicy
from tianshou.algorithm.optim import AdamOptimizerFactory
from tianshou.data import Batch, Collector, VectorReplayBuffer
from tianshou.env import DummyVectorEnv
from tianshou.trainer import OffPolicyTrainerParams
from tianshou.utils.net.common import Net

import bargegym

PORT = {"scenario": "setting3", "days": 3}


def with_mask(env):
    return bargegym.MaskInObservation(env, observation_key="obs", mask_key="mask")  # Tianshou's names


def make_env():
    return with_mask(gymnasium.make("bargegym:BargeRotation-v0", paired_reward=True, **PORT))


np.random.seed(0)
torch.manual_seed(0)
env, envs = make_env(), DummyVectorEnv([make_env] * 4)
envs.seed(100)  # not one of the seeds that are scored below

network = Net(
    state_shape=env.observation_space["obs"].shape, action_shape=env.action_space.n, hidden_sizes=[64, 64]
)
policy = DiscreteQLearningPolicy(model=network, action_space=env.action_space, eps_training=0.1)
dqn = DQN(policy=policy, optim=AdamOptimizerFactory(lr=1e-3), n_step_return_horizon=8, target_update_freq=100)
dqn.run_training(
    OffPolicyTrainerParams(
        training_collector=Collector(dqn, envs, VectorReplayBuffer(10_000, 4), exploration_noise=True),
        max_epochs=1,
        epoch_num_steps=8000,
        collection_step_num_env_steps=200,
        update_step_num_gradient_steps_per_sample=0.05,
        show_progress=False,
    )
)


@torch.no_grad()
def act(observation):
    return policy(Batch(obs=Batch([observation]), info={})).act[0]


agent = bargegym.EnvPolicy(act, "BargeRotation-v0", wrappers=[with_mask])
result = bargegym.evaluate({"tianshou-dqn": agent, "profiles": "profiles"}, seeds=range(3), **PORT)
print(result)
assert result.illegal_share("tianshou-dqn") == 0
