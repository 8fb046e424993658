"""Draw studies whose true answer is known."""
