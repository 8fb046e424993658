"""What halves of the subjects reproduce, and the kind that this gives each subcommunity."""
