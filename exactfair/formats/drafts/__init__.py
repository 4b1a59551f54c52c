"""What a reader found, completed by the options and by the files that they name."""
