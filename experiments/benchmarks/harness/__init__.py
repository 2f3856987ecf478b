"""Installing, timing and reporting. It imports no library before the environment exists."""
