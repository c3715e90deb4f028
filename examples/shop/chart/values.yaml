image: shop
env:
  CACHE_TTL: 10m
