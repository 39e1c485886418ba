FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
WORKDIR /app
COPY --from=build /app .
RUN ln -s /app/bin/tidegate.js /usr/local/bin/tidegate && install -d -o node /var/lib/tidegate
USER node
ENV NODE_ENV=production TIDEGATE_HOME=/var/lib/tidegate TIDEGATE_HOST=0.0.0.0
VOLUME /var/lib/tidegate
EXPOSE 4000
ENTRYPOINT ["tidegate"]
CMD ["serve"]
