"""The renderings of a validation report."""
