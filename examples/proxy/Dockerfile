# An image of rx-endorse proxy. In a clone:
#   npm pack --pack-destination examples/proxy
#   docker build --tag rx-endorse-proxy:0.1.0 examples/proxy
FROM node:22-slim

WORKDIR /opt/rx-endorse
COPY rx-endorse-*.tgz ./
RUN npm install --prefix . --omit=optional --ignore-scripts --no-audit --no-fund ./rx-endorse-*.tgz \
    && rm ./rx-endorse-*.tgz \
    && npm cache clean --force

# The image's user "node", by number so that Kubernetes can tell that it is not root.
USER 1000:1000
# Without a shell or npx in between, so that SIGTERM reaches the proxy.
ENTRYPOINT ["node", "node_modules/.bin/rx-endorse", "proxy"]
