"""Pictures for people: previews, fault maps and contact sheets."""
