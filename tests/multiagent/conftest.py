import pytest

OPERATOR = "operator_0"


def _neutral(agent, observation):
    return observation["action_mask"].argmax() if agent == OPERATOR else 0.0


def _play(env, choose=_neutral, watch=None):
    """Play to the end. Returns each agent's summed rewards and its last info."""
    returns, infos = dict.fromkeys(env.agents, 0.0), {}
    for agent in env.agent_iter():
        observation, reward, terminated, _, infos[agent] = env.last()
        returns[agent] += reward
        if watch is not None and not terminated:
            watch(agent, observation)
        env.step(None if terminated else choose(agent, observation))
    return returns, infos


@pytest.fixture
def play():
    return _play


@pytest.fixture
def neutral():
    return _neutral
