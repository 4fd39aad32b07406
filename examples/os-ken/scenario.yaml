name: os-ken
description: An os-ken application controls a line of five, which is cut and repaired.
topology: line-5
controllers: [S1]
scheme: external
options:
  controller:
    command: [osken-manager, ./learning_switch.py]
events:
  - link-down: [S3, S4]
  - link-up: [S3, S4]
