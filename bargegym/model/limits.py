"""Limits of size. They lie well above real use and keep every sum inside 64 bits."""

MAX_TIME = 100_000_000  # minutes: 190 years
MAX_DURATION = 1_000_000  # minutes of one handling, sailing or slack
MAX_TERMINALS = 1_000
MAX_QUAYS = 100
MAX_UTILISATION = 10
MAX_CLOSURES = 100_000  # one-off closures of one terminal
MAX_CALLS_PER_BARGE = 60  # a set of calls is one machine word in the planners
MAX_CALLS = 2_000_000
MAX_SEA_VESSELS = 500_000
MAX_DELAYED_SEA_VESSELS = 20_000  # at one terminal, if any of them has a delay
MAX_SAILING_FACTOR = 100
MAX_TRIALS = 100_000  # of swaps, after one arrival
MAX_OFFERS = 256
MAX_DAYS = 3_650
MAX_SEED = 2**64 - 1
