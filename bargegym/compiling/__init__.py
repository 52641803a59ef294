"""How kernels are compiled, cached and handed their tables. Nothing here knows about ports."""
