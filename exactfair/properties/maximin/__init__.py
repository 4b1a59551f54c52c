"""The maximin share."""
