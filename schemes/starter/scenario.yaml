name: 'starter'
description: The scheme beside this file bootstraps a ring of 16 switches
topology: ring-16
scheme: ./scheme.ts
controllers: 1
