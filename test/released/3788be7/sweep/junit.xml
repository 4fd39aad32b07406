<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="sweep" tests="6" failures="0" errors="0" skipped="0">
    <testcase classname="sweep" name="part=file #1">
      <system-out>run 01-r1
seed 1866017543
labUpMs 4083.4
coldStartMs 1032.9
sessionsMs 307.8
gbctMs 384.1
fto.min 31
fto.mean 33.67
fto.max 38
outside.sessionsMs 955.8
outside.stableMs 1030.4
overhead.bootstrapFrames 222
overhead.bootstrapBytes 36710
overhead.idleFramesPerSecond 41.8
scheme.bootPlaneClosedMs 408.9
slowdown 12; host-bound: no; commit 3788be7e444a</system-out>
    </testcase>
    <testcase classname="sweep" name="part=file #2">
      <system-out>run 01-r2
seed 178268462
labUpMs 2242.7
coldStartMs 879.5
sessionsMs 539.9
gbctMs 609.6
fto.min 31
fto.mean 33.67
fto.max 38
outside.sessionsMs 807.7
outside.stableMs 876.8
overhead.bootstrapFrames 197
overhead.bootstrapBytes 34315
overhead.idleFramesPerSecond 41.6
scheme.bootPlaneClosedMs 634.6
slowdown 8; host-bound: no; commit 3788be7e444a</system-out>
    </testcase>
    <testcase classname="sweep" name="part=built-in scheme=hhc #1">
      <system-out>run 02-hhc-r1
seed 1134431569
labUpMs 2355.9
coldStartMs 861.5
sessionsMs 471.9
gbctMs 508.3
fto.min 28
fto.mean 34.5
fto.max 41
outside.sessionsMs 823.2
outside.stableMs 860.3
overhead.bootstrapFrames 125
overhead.bootstrapBytes 17416
overhead.idleFramesPerSecond 34
slowdown 12; host-bound: no; commit 3788be7e444a</system-out>
    </testcase>
    <testcase classname="sweep" name="part=built-in scheme=hhc #2">
      <system-out>run 02-hhc-r2
seed 1363447499
labUpMs 1811.8
coldStartMs 1505.6
sessionsMs 483.1
gbctMs 530.5
fto.min 28
fto.mean 34.5
fto.max 41
outside.sessionsMs 1454.3
outside.stableMs 1503
overhead.bootstrapFrames 126
overhead.bootstrapBytes 17507
overhead.idleFramesPerSecond 31.8
slowdown 5; host-bound: no; commit 3788be7e444a</system-out>
    </testcase>
    <testcase classname="sweep" name="part=built-in scheme=ibab #1">
      <system-out>run 03-ibab-r1
seed 404428109
labUpMs 4844.4
coldStartMs 62.9
sessionsMs 18.6
gbctMs 23.5
fto.min 18
fto.mean 19
fto.max 20
outside.sessionsMs 56
outside.stableMs 61.6
overhead.bootstrapFrames 21
overhead.bootstrapBytes 2926
overhead.idleFramesPerSecond 18
scheme.pathCreationMs 4.5
scheme.meanSetUpMs 9.9
scheme.maxSetUpMs 14.2
scheme.estimatedMs 14.4
scheme.pathToSetUpRatio 0.455
scheme.meanIpMs 3.3
scheme.meanConnectionMs 6.7
scheme.meanPathLength 1.5
scheme.maxPathLength 2
slowdown 29; host-bound: no; commit 3788be7e444a</system-out>
    </testcase>
    <testcase classname="sweep" name="part=built-in scheme=ibab #2">
      <system-out>run 03-ibab-r2
seed 468176913
labUpMs 4187.8
coldStartMs 64.6
sessionsMs 16.9
gbctMs 21.7
fto.min 18
fto.mean 19
fto.max 20
outside.sessionsMs 58
outside.stableMs 63.5
overhead.bootstrapFrames 21
overhead.bootstrapBytes 2933
overhead.idleFramesPerSecond 16
scheme.pathCreationMs 3.4
scheme.meanSetUpMs 9.4
scheme.maxSetUpMs 13.5
scheme.estimatedMs 12.8
scheme.pathToSetUpRatio 0.362
scheme.meanIpMs 3.6
scheme.meanConnectionMs 5.8
scheme.meanPathLength 1.5
scheme.maxPathLength 2
slowdown 23; host-bound: no; commit 3788be7e444a</system-out>
    </testcase>
  </testsuite>
</testsuites>
