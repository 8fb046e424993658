"""Tell biology from batch: divide out a batch's bias, and notice what looks technical."""
