"""Find the posterior's best mode, from which a chain then samples."""
