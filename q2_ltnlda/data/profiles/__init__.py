"""Read the merged tables that taxonomic profilers write."""
