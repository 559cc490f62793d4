"""Entries, their classes and their tags."""
