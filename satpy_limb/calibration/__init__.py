"""Checks of the corrections against real data."""
