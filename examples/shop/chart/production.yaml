env:
  APP_ENV: production
  BUCKET: shop-uploads
