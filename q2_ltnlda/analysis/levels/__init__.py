"""Make whole models of the coarser levels of a fit."""
