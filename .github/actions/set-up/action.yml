name: Node and the lab's kernel
description: Installs Node, and restores the kernel of the uml backend if it has been built from the same patches.

runs:
  using: composite
  steps:
    - uses: actions/setup-node@v4
      with:
        node-version: 20
        cache: npm
    # The cache's action runs without root.
    - run: sudo install -d -o "$USER" /var/cache/ibctl /var/cache/ibctl/kernel
      shell: bash
    - uses: actions/cache@v4
      with:
        path: /var/cache/ibctl/kernel
        key: kernel-${{ hashFiles('kernel/build', 'kernel/config', 'kernel/patches/*') }}
