"""End-of-life demand from warranty claims (Baek and Rhie). Ages are in months and mileages in km."""
