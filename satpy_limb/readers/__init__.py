"""Satpy readers, and what this package lays over the stock ones."""
