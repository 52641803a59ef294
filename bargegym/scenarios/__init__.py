"""Scenarios: recipes that turn a seed into an instance."""
