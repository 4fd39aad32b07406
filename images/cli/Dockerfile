# ibctl itself, built from source for docker-compose.yml. It drives the engine whose socket it is given.
ARG BASE_IMAGE=node:22-bookworm-slim
FROM $BASE_IMAGE
LABEL ibctl.image=cli

# The dependencies sit one folder up, where Node finds them and a change of source does not reinstall them.
WORKDIR /opt
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund && npm cache clean --force

COPY . ibctl
RUN cd ibctl && rm -rf node_modules dist && npm run build && chmod -R a+rX .

WORKDIR /lab
ENV DOCKER_HOST=unix:///var/run/docker.sock
ENTRYPOINT ["sh", "/opt/ibctl/images/cli/entrypoint"]
