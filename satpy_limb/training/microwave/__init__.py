"""Training of the ATMS tables."""
