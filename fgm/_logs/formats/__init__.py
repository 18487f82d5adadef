"""Each file format as a table of cells. Nothing here guesses."""
