"""What a grid of cells means: its shape, and the instance or allocation in it."""
