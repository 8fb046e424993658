"""Choose K and C, by prediction or by perplexity."""
