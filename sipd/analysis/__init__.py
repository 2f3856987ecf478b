"""Questions about given strategies: fixation, abundance, equilibrium and invasion."""
