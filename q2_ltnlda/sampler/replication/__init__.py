"""What halves of the subjects reproduce: each subcommunity's standing, and the levels."""
