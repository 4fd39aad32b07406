description: Open vSwitch's test controller on a line of five, which is cut and repaired.
topology: line-5
controllers: [S1]
scheme: external
options:
  controller:
    command: [ovs-testcontroller, 'ptcp:6653']
events:
  - link-down: [S3, S4]
  - link-up: [S3, S4]
