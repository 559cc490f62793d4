"""Structures and reports as text and pictures."""
