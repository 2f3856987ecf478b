"""Published results, each with its checks."""
