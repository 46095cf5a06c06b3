FROM node:24-bookworm-slim

# Repositories' tests run with this image's programs: add the toolchains that yours need.
RUN apt-get update \
  && apt-get install -y --no-install-recommends bubblewrap ca-certificates git ripgrep \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o node -g node /data

WORKDIR /opt/suture
COPY package.json package-lock.json .npmrc ./
RUN npm ci --omit=dev --ignore-scripts && npm cache clean --force
COPY app.yml ./
COPY dist dist

ENV NODE_ENV=production HOST=0.0.0.0 PORT=3000 SUTURE_WORKER_PORT=3000 SUTURE_DATA_DIR=/data
USER node
EXPOSE 3000
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:3000/healthz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["node", "dist/cli.js"]
CMD ["serve"]
