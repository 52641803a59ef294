"""Stable-Baselines3: its vector environment over our core, and policies that share weights across slots."""

from bargegym.errors import import_extra

import_extra("sb3_contrib", "train")
