"""The mathematics: a module for each family of claims, listed in ``registry``."""
