"""What each release offered and wrote, in a folder named after its commit, and tests of it."""
