"""The figures of the network, and of one station."""
