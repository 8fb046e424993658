"""Which of many measured numbers go with each subcommunity."""
