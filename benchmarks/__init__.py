"""Measurements of accuracy and speed. The sample data is found through SATPY_LIMB_SAMPLES."""
