# A controller replica, a host, or the helper that makes cables. `ibctl images build` builds it; the context is a
# built ibctl with its dependencies. The base may be any Debian or Ubuntu image with Node 20 or later on its PATH.
ARG BASE_IMAGE=node:22-bookworm-slim
FROM $BASE_IMAGE AS native
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends -o Dpkg::Options::=--force-unsafe-io \
      gcc libc6-dev
COPY scripts/build-native /opt/ibctl/scripts/
COPY images/native /opt/ibctl/images/native
RUN sh /opt/ibctl/scripts/build-native

FROM $BASE_IMAGE
LABEL ibctl.image=controller

RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends -o Dpkg::Options::=--force-unsafe-io \
      etcd-server busybox ethtool iperf3 iproute2 iputils-ping nftables tcpdump \
 && { ETCD_UNSUPPORTED_ARCH=any etcd --help 2>&1 | grep -q -e --pre-vote \
      || { echo 'This base has etcd 3.3, and ibctl needs 3.4 or later.'; exit 1; }; } \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb

COPY node_modules /opt/ibctl/node_modules
COPY package.json /opt/ibctl/
COPY images/ovs/bin/slow-tcp /opt/ibctl/images/ovs/bin/
COPY --from=native /opt/ibctl/dist/native /opt/ibctl/dist/native
COPY dist /opt/ibctl/dist
