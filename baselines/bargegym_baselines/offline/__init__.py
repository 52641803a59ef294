"""Clairvoyant solvers and a lower bound."""
