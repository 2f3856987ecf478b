"""Evolution: who plays whom, who reproduces, and what is recorded of it."""
