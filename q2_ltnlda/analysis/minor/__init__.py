"""Minor subcommunities: sets of rare taxa that rise and fall together."""
