"""Which subcommunities two models of different samples both have."""
