"""The rules of reproduction. Each module has its parameters, and `reproduce` for a generation."""
