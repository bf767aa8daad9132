"""The pages on the screen, and their controls. Each knows the state, and none knows another."""
