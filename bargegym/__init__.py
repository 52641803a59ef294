"""Barge rotation planning and quay scheduling in a container port, as Gymnasium environments."""

__version__ = "0.1.0"
