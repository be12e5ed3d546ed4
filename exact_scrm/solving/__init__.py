"""Solutions and hulls of whole problems, with their certificates."""
