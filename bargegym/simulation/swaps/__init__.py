"""Swaps: barges cancel together and book again in another order, and keep the outcome if it is better."""
