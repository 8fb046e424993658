"""Test which taxa go with the metadata, beyond what the subcommunities explain."""
