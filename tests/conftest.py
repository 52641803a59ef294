from hypothesis import HealthCheck, settings

# The same examples on every run. No deadline, because the first example may wait for a compile.
settings.register_profile(
    "bargegym", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("bargegym")
