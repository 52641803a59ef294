"""Training, the policy network and the shipped weights. Only `train` with PPO and the `sb3` names need torch.

The names in `__all__` are public and kept from release to release. Submodules are not.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
