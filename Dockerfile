# The full image has the compiler that better-sqlite3 needs where it has no prebuilt binary.
FROM node:22-bookworm AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts && npm rebuild better-sqlite3
COPY . .
RUN node tools/setup/build.mjs \
  && npm prune --omit=dev --ignore-scripts \
  && cd node_modules/better-sqlite3 \
  && rm -rf deps src build/Release/obj* build/Release/*.a /app/dist/tools

FROM node:22-bookworm-slim
# openssl makes the event log's certificate, and wget asks the health checks.
RUN apt-get update \
  && apt-get install --yes --no-install-recommends openssl wget \
  && rm -rf /var/lib/apt/lists/*
# A new volume takes its owner from the folder that it is first mounted on.
RUN install -d -o 1000 -g 1000 /data /data/read-models /access /archive /certificates \
  && ln -s /app/dist/cli.js /usr/local/bin/kulkutie
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json LICENSE ./
COPY config config
COPY examples examples
COPY docker docker
ENV NODE_ENV=production KULKUTIE_DATA=/data
# As `kulkutie up` does: Node would otherwise size its heap as if it had the machine to itself.
ENV NODE_OPTIONS="--max-semi-space-size=8 --max-old-space-size=1024" MALLOC_ARENA_MAX=2
USER 1000:1000
ENTRYPOINT ["kulkutie"]
CMD ["--help"]
