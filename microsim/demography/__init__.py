"""Project the population of China and its provinces, with life tables and demographic uncertainty."""
