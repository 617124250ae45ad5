"""The programs that generate every file in `satpy_limb.tables`."""
