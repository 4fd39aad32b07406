# The shards of one sweep, as an indexed job. See docs/guides/sweeps.md.
apiVersion: batch/v1
kind: Job
metadata:
  name: ibctl-sweep
spec:
  completionMode: Indexed
  completions: 8
  parallelism: 8
  template:
    spec:
      # A pod that starts again resumes its shard.
      restartPolicy: OnFailure
      securityContext:
        # The usual profiles do not let the lab's kernel turn off address randomisation.
        seccompProfile: {type: Unconfined}
      containers:
        - name: shard
          # An image of yours in which scripts/setup has run.
          image: registry.example.org/ibctl
          workingDir: /shared
          command:
            - sh
            - -c
            # Exit code 1 means that a run failed. That is a result, and no reason to start the pod again.
            - >
              n=$((JOB_COMPLETION_INDEX + 1));
              ibctl sweep run sweep.yaml --backend uml --shard "$n/8" --out "shard-$n" || [ $? = 1 ]
          resources:
            # "ibctl sweep validate" estimates the memory.
            requests: {cpu: 1, memory: 2Gi}
          volumeMounts:
            - {name: shared, mountPath: /shared}
      volumes:
        - name: shared
          persistentVolumeClaim: {claimName: ibctl-results}
