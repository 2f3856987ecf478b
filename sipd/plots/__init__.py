"""Pictures. They take plain tables and arrays, and know nothing of where those came from."""
