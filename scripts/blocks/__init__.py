"""Each function marked `@block` writes what stands between `<!-- figures: NAME -->` and `<!-- end -->`."""
