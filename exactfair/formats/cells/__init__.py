"""Text and workbooks to a grid of cells, and a cell to a number."""
