"""The paper's controls: the names that tables and figures use, and the policy behind each."""

from bargegym_baselines.study.mode import Mode

NO_INFORMATION, YES_NO, OFFLINE = "no information", "yes/no", "off-line"
SLACK_0, SLACK_30, SLACK_60 = UNIFORM_SLACK = ("slack 0", "slack 30", "slack 60")
OPTION_1, OPTION_2, OPTION_3 = SLACK_OPTIONS = ("option 1", "option 2", "option 3")
LEVELS = (NO_INFORMATION, YES_NO, *UNIFORM_SLACK)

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


def offline_policy(schedules: int) -> str:
    return f"offline:schedules={schedules}"


def with_offline(controls: tuple[str, ...], mode: Mode) -> dict[str, str]:
    """The policies of these controls, and the off-line benchmark unless it has no budget."""
    policies = {control: POLICIES[control] for control in controls}
    return policies | ({OFFLINE: offline_policy(mode.schedules)} if mode.schedules else {})
