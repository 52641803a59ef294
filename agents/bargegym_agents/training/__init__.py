"""Training runs: their settings, folders, validation and methods."""
