"""Questions that take one run or many."""
