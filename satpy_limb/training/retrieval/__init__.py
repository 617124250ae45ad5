"""Training of the tables of the retrieval."""
