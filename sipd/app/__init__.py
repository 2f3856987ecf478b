"""The live view behind `sipd app`. Only `page`, `controls` and `server` need the `app` extra."""
