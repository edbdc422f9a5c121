"""Semisimple group algebras, split by their characters."""

from cohnumans.wedderburn.groups.blocks import group_blocks

__all__ = ["group_blocks"]
