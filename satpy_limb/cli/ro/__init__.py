"""`satpy-limb calibrate ro`."""
