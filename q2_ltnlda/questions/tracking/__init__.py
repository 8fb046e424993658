"""Follow each subject through time, and a transplant from its donor."""
