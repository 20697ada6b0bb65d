"""Which files a hotel has, and the cache of those that were parsed before."""
