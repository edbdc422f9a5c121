"""The formats in which the field publishes its schemes."""

from cohnumans.formats.published.writers import WRITERS

__all__ = ["WRITERS"]
