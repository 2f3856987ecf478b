"""Seeds, short enough to survive a spreadsheet's fifteen digits."""

import hashlib
import json
import secrets

SEED_LIMIT = 10**15


def draw_seed() -> int:
    """A fresh seed from the operating system."""
    return secrets.randbelow(SEED_LIMIT)


def derive_seed(root: int, *labels: object) -> int:
    """A seed that follows from a root seed and plain-data labels, unrelated to its siblings."""
    text = json.dumps([root, *labels], sort_keys=True)
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:16]) % SEED_LIMIT
