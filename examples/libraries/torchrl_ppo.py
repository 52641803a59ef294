"""Train TorchRL's PPO on BargeSlack-v0 for a few batches, and compare it with the paper's agents.

A run this short only shows the plumbing.
"""

import torch
from tensordict import TensorDict
from tensordict.nn import AddStateIndependentNormalScale, TensorDictModule
from torchrl.collectors import Collector
from torchrl.envs import ExplorationType, GymEnv, set_exploration_type
from torchrl.modules import MLP, ProbabilisticActor, TanhNormal, ValueOperator
from torchrl.objectives import ClipPPOLoss
from torchrl.objectives.value import GAE

import bargegym

torch.manual_seed(0)
env = GymEnv("bargegym:BargeSlack-v0", scenario="setting3", days=5, paired_reward=True)
env.set_seed(100)  # not one of the seeds that are scored below
inputs, outputs = env.observation_spec["observation"].shape[0], env.action_spec.shape[0]

mean_and_scale = torch.nn.Sequential(
    MLP(inputs, outputs, num_cells=[64, 64]), AddStateIndependentNormalScale(outputs, init_value=-2.0)
)
actor = ProbabilisticActor(
    TensorDictModule(mean_and_scale, in_keys=["observation"], out_keys=["loc", "scale"]),
    in_keys=["loc", "scale"],
    distribution_class=TanhNormal,
    return_log_prob=True,
)
critic = ValueOperator(MLP(inputs, 1, num_cells=[64, 64]))
add_advantages = GAE(gamma=0.997, lmbda=0.95, value_network=critic, average_gae=True)
ppo = ClipPPOLoss(actor, critic, entropy_bonus=False)
optimiser = torch.optim.Adam(ppo.parameters(), 3e-4)

for batch in Collector(env, actor, frames_per_batch=1024, total_frames=4096):
    with torch.no_grad():
        add_advantages(batch)
    for rows in torch.randperm(len(batch)).split(128):
        losses = ppo(batch[rows])
        optimiser.zero_grad()
        (losses["loss_objective"] + losses["loss_critic"]).backward()
        optimiser.step()


@torch.no_grad()
def act(observation):
    with set_exploration_type(ExplorationType.DETERMINISTIC):
        return actor(TensorDict(observation=torch.as_tensor(observation)))["action"].numpy()


policies = {"torchrl-ppo": bargegym.EnvPolicy(act, "BargeSlack-v0"), "profiles": "profiles"}
print(bargegym.evaluate(policies, scenario="setting3", days=5, seeds=range(3)))
