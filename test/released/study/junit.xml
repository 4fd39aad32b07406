<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="study" tests="4" failures="0" errors="0" skipped="0">
    <testcase classname="study" name="topology=line-1 #1">
      <system-out>run 01-line-1-r1
seed 451707871
labUpMs 212.9
coldStartMs 1428.8
sessionsMs 65.3
gbctMs 86.4
fto.min 14
fto.mean 14
fto.max 14</system-out>
    </testcase>
    <testcase classname="study" name="topology=line-1 #2">
      <system-out>run 01-line-1-r2
seed 1337322944
labUpMs 190.6
coldStartMs 684
sessionsMs 63.5
gbctMs 82.1
fto.min 14
fto.mean 14
fto.max 14</system-out>
    </testcase>
    <testcase classname="study" name="topology=line-2 #1">
      <system-out>run 02-line-2-r1
seed 1450747787
labUpMs 251.2
coldStartMs 1527.8
sessionsMs 287.2
gbctMs 308.7
fto.min 13
fto.mean 16.5
fto.max 20</system-out>
    </testcase>
    <testcase classname="study" name="topology=line-2 #2">
      <system-out>run 02-line-2-r2
seed 1286769942
labUpMs 218.4
coldStartMs 1589.1
sessionsMs 198.3
gbctMs 219
fto.min 13
fto.mean 16.5
fto.max 20</system-out>
    </testcase>
  </testsuite>
</testsuites>
