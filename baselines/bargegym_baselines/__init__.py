"""The paper's agents, off-line solvers and experiments."""
