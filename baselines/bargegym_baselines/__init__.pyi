from .offline.bound import lower_bound
from .offline.policies import Offline, OfflineCpSat, OfflineLns
from .online.policies import NoInformation, Profiles, RandomPolicy, YesNo
from .study.run import reproduce

__all__ = [
    "NoInformation",
    "Offline",
    "OfflineCpSat",
    "OfflineLns",
    "Profiles",
    "RandomPolicy",
    "YesNo",
    "lower_bound",
    "reproduce",
]
