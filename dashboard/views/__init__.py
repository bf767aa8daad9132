"""The pages. Each knows the state, and none knows another."""
