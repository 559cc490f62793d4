"""Readers: text to syntax trees with source positions."""
