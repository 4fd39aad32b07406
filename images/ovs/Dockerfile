# A switch. `ibctl images build` builds it; the context is a built ibctl with its dependencies.
# The base may be any Debian or Ubuntu image with Node 20 or later on its PATH.
ARG BASE_IMAGE=node:22-bookworm-slim
FROM $BASE_IMAGE AS native
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends -o Dpkg::Options::=--force-unsafe-io \
      gcc libc6-dev
COPY scripts/build-native /opt/ibctl/scripts/
COPY images/native /opt/ibctl/images/native
RUN sh /opt/ibctl/scripts/build-native

FROM $BASE_IMAGE
LABEL ibctl.image=ovs

# Dropbear looks for root's keys in root's home, which each boot makes afresh under /run.
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends -o Dpkg::Options::=--force-unsafe-io \
      openvswitch-switch busybox dropbear-bin iproute2 tcpdump \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb \
 && sed -i 's|^root:.*|root:x:0:0:root:/run/home:/bin/sh|' /etc/passwd

COPY node_modules /opt/ibctl/node_modules
COPY package.json /opt/ibctl/
COPY images/ovs/bin /opt/ibctl/images/ovs/bin
COPY --from=native /opt/ibctl/dist/native /opt/ibctl/dist/native
COPY dist /opt/ibctl/dist
