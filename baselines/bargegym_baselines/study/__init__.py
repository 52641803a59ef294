"""The experiments of the paper (§9), and a verdict on each of its findings (§10 and §11)."""
