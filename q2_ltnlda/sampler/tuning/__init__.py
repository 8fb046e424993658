"""Choose K and C, by replication or by perplexity."""
