"""The network that all call slots share, as it runs without torch."""
