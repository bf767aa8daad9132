"""Long work in pieces, on local workers or a cluster, with checkpoints."""
