"""The settings of a run: declared once, and checked by one validator whatever their source."""

from sipd.settings.declaration import Settings

__all__ = ["Settings"]
