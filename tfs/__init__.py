"""Typed feature structures with automata as types."""

__version__ = "0.1.0"
