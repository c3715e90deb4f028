# The build context is a folder with this example and a package.json of its own.
FROM node:22-slim
WORKDIR /app
ENV NODE_ENV=production PORT=8080
COPY . .
RUN npm install --omit=dev
USER node
CMD ["node", "--import", "tsx", "src/server.ts"]
