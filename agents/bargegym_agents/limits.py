"""Limits that a configuration and the networks for Stable-Baselines3 share."""

MAX_HIDDEN_UNITS = 1024
MAX_NOISE_PERIOD = 10**9
