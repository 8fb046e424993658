"""The paper's experiments, through the public API. `make reproduce` runs them."""
