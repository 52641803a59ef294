"""What a second thread gains on 32 × BargePort-v0. Run it on an idle machine.

Both batches play the same episodes, in turns of a tenth of a second, so a machine's changing speed cancels.
"""

import gymnasium
from timing import stepping

TURN, TURNS = 40, 70  # three episodes in all, resets included

if __name__ == "__main__":
    batches = [gymnasium.make_vec("bargegym:BargePort-v0", 32, threads=threads) for threads in (1, 2)]
    timers = [stepping(batch, TURN, 0.2) for batch in batches]
    for _ in range(5):
        one, two = map(sum, zip(*([timer() for timer in timers] for _ in range(TURNS)), strict=True))
        print(f"two threads are {one / two:.2f} times as fast as one", flush=True)
