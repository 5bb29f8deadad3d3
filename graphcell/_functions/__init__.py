"""Functions of the kernel, as Python Function nodes call them."""
