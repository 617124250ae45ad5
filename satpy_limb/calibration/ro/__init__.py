"""ATMS against GPS radio occultations, after Zou et al. (2014)."""
