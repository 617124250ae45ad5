"""Training of the infrared tables: profiles and responses in, LOWTRAN 7 in the middle, coefficients out."""
