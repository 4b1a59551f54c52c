"""Rotas as people keep them: a row for each person, duty or pair, or a grid of ticks."""
