"""The files of other systems, a module for each."""
