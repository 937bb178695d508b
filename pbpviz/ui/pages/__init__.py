"""A module a page. Each has a `show`, which its script in pages/ calls."""
