import signal

from hypothesis import HealthCheck, settings

# A background job starts with Ctrl-C ignored, and some tests press it.
signal.signal(signal.SIGINT, signal.default_int_handler)

# The same examples on every run. No deadline, because the first example may wait for a compile.
settings.register_profile(
    "bargegym", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("bargegym")
