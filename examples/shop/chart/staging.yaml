env:
  APP_ENV: staging
  BUCKET: shop-staging
  CACHE_TTL: 10s
