"""Test which subcommunities go with the metadata."""
