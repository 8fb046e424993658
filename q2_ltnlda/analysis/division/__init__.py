"""Learn the upper and lower tree: which relatives stand in for each other."""
