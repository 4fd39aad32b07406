# For a machine that has only Docker. Results land in results/.
#
#   docker compose up --build                               builds the images and runs ring-16
#   docker compose run --rm ibctl scenario run mine.yaml    any other command, on files in this folder
services:
  ibctl:
    build:
      context: .
      dockerfile: images/cli/Dockerfile
      network: host
      args:
        BASE_IMAGE: ${IBCTL_BASE_IMAGE:-node:22-bookworm-slim}
    command: scenario run ring-16.yaml --backend docker
    network_mode: none
    init: true
    stop_grace_period: 1m
    environment:
      IBCTL_BASE_IMAGE: ${IBCTL_BASE_IMAGE:-}
    volumes:
      - .:/lab
      - ${IBCTL_DOCKER_SOCKET:-/var/run/docker.sock}:/var/run/docker.sock
