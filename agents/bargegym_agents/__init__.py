"""Training, networks and shipped weights."""
