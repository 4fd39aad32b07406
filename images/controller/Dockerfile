# A controller replica, a host, or the helper that makes cables. `ibctl images build` builds it; the context is a
# built ibctl with its dependencies. The base may be any Debian or Ubuntu image with Node 20 or later on its PATH.
ARG BASE_IMAGE=node:22-bookworm-slim
FROM $BASE_IMAGE
LABEL ibctl.image=controller

RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends -o Dpkg::Options::=--force-unsafe-io \
      etcd-server busybox ethtool iproute2 tcpdump \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb

COPY node_modules /opt/ibctl/node_modules
COPY package.json /opt/ibctl/
COPY dist /opt/ibctl/dist
