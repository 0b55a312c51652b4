"""Transport and installation for each program that calls the formulas."""
