# From the project's root: docker build -f config/deploy/Dockerfile -t serger .
# The official builds of uWebSockets.js need glibc 2.38, so neither Alpine nor Debian 12 will do.
ARG BASE=node:24-trixie-slim

FROM ${BASE} AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
# The binaries in dist/uws are for Node 20.
RUN npm run build && rm -r dist/uws
RUN npm prune --omit=dev --omit=optional --ignore-scripts --no-audit --no-fund

# Its makers publish it only on GitHub, with a binary for each system and Node, of which one is kept.
FROM ${BASE} AS uws
ARG UWS_VERSION=v20.55.0
ADD https://github.com/uNetworking/uWebSockets.js.git#${UWS_VERSION} /uws
RUN find /uws -name '*.node' ! -name "uws_linux_$(node -p 'process.arch + "_" + process.versions.modules').node" -delete

FROM ${BASE}
ENV NODE_ENV=production
COPY --from=build /app/package.json /app/LICENSE /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=uws /uws /app/node_modules/uWebSockets.js
COPY --from=build /app/config /app/config
COPY --from=build /app/dist /app/dist
# The router would fall back to node:http, so a binary that does not load must fail the build.
RUN cd /app && node -e 'require("uWebSockets.js")'
# By number, so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /etc/serger
EXPOSE 4000
ENTRYPOINT ["node", "/app/dist/src/cli/main.js"]
CMD ["serve", "--host", "0.0.0.0", "--threads", "auto"]
