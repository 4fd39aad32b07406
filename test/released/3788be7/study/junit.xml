<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="study" tests="4" failures="0" errors="0" skipped="0">
    <testcase classname="study" name="topology=line-1 #1">
      <system-out>run 01-line-1-r1
seed 451707871
labUpMs 5022.6
coldStartMs 246.1
sessionsMs 3.2
gbctMs 12.3
fto.min 14
fto.mean 14
fto.max 14
outside.sessionsMs 235.9
outside.stableMs 245.8
overhead.bootstrapFrames 0
overhead.bootstrapBytes 0
overhead.idleFramesPerSecond 0
slowdown 37; host-bound: no; commit 3788be7e444a</system-out>
    </testcase>
    <testcase classname="study" name="topology=line-1 #2">
      <system-out>run 01-line-1-r2
seed 1337322944
labUpMs 1368.2
coldStartMs 601.1
sessionsMs 15.6
gbctMs 31.6
fto.min 14
fto.mean 14
fto.max 14
outside.sessionsMs 584.1
outside.stableMs 600.7
overhead.bootstrapFrames 0
overhead.bootstrapBytes 0
overhead.idleFramesPerSecond 0
slowdown 5; host-bound: no; commit 3788be7e444a</system-out>
    </testcase>
    <testcase classname="study" name="topology=line-2 #1">
      <system-out>run 02-line-2-r1
seed 1450747787
labUpMs 4432.2
coldStartMs 246.1
sessionsMs 60.8
gbctMs 86.1
fto.min 13
fto.mean 16.5
fto.max 20
outside.sessionsMs 219.8
outside.stableMs 245.8
overhead.bootstrapFrames 64
overhead.bootstrapBytes 8709
overhead.idleFramesPerSecond 37.7
slowdown 34; host-bound: no; commit 3788be7e444a</system-out>
    </testcase>
    <testcase classname="study" name="topology=line-2 #2">
      <system-out>run 02-line-2-r2
seed 1286769942
labUpMs 1324.6
coldStartMs 442.1
sessionsMs 112.9
gbctMs 141.5
fto.min 13
fto.mean 16.5
fto.max 20
outside.sessionsMs 412.4
outside.stableMs 441.8
overhead.bootstrapFrames 65
overhead.bootstrapBytes 8607
overhead.idleFramesPerSecond 36
slowdown 9; host-bound: no; commit 3788be7e444a</system-out>
    </testcase>
  </testsuite>
</testsuites>
