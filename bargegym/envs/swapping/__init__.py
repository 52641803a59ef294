"""`BargeSwap-v0`, in which a step is one trial."""
