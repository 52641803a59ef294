"""The paper's controls: the names that tables and figures use, and the policy behind each."""

import math

from bargegym_baselines.study.mode import Mode

NO_INFORMATION, YES_NO, OFFLINE = "no information", "yes/no", "off-line"
SLACK_0, SLACK_30, SLACK_60 = UNIFORM_SLACK = ("slack 0", "slack 30", "slack 60")
OPTION_1, OPTION_2, OPTION_3 = SLACK_OPTIONS = ("option 1", "option 2", "option 3")
LEVELS = (NO_INFORMATION, YES_NO, *UNIFORM_SLACK)
SCHEDULES_PER_PASS = 170  # about equal time for sampling and for improving

POLICIES = {
    NO_INFORMATION: "no-information:planner=paper",
    YES_NO: "yes-no:planner=paper",
    SLACK_0: "profiles:planner=paper,slack=0",
    SLACK_30: "profiles:planner=paper,slack=30",
    SLACK_60: "profiles:planner=paper,slack=60",
    OPTION_1: "profiles:planner=paper,slack=option1",
    OPTION_2: "profiles:planner=paper,slack=option2",
    OPTION_3: "profiles:planner=paper,slack=option3",
}


def offline_policy(setting: str, schedules: int) -> str:
    """Moves and swaps are §8.2's remedy for sea vessels, so only Setting 3 has them."""
    passes = math.ceil(schedules / SCHEDULES_PER_PASS) if setting == "setting3" else 0
    return f"offline:schedules={schedules},passes={passes}"


def with_offline(controls: tuple[str, ...], setting: str, mode: Mode) -> dict[str, str]:
    """The policies of these controls, and the off-line benchmark unless it has no budget."""
    policies = {control: POLICIES[control] for control in controls}
    return policies | ({OFFLINE: offline_policy(setting, mode.schedules)} if mode.schedules else {})
