"""How kernels are compiled, cached and handed their tables. Nothing here knows about ports."""

from bargegym.compiling.notices import refusing_this_numba

# All the modules load here, so that a Numba without a name that they need is refused in one place.
with refusing_this_numba():
    from bargegym.compiling import kernels  # noqa: F401
