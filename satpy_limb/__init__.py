"""Limb correction for Satpy. Every Satpy start imports this file, so it imports nothing."""
