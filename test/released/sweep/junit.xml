<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="sweep" tests="6" failures="0" errors="0" skipped="0">
    <testcase classname="sweep" name="part=file #1">
      <system-out>run 01-r1
seed 1866017543
labUpMs 592.3
coldStartMs 2790.6
sessionsMs 111.2
gbctMs 519.5
fto.min 36
fto.mean 36
fto.max 36
scheme.bootPlaneClosedMs 976.3</system-out>
    </testcase>
    <testcase classname="sweep" name="part=file #2">
      <system-out>run 01-r2
seed 178268462
labUpMs 288.5
coldStartMs 4234.3
sessionsMs 149.9
gbctMs 645.3
fto.min 36
fto.mean 36
fto.max 36
scheme.bootPlaneClosedMs 974.8</system-out>
    </testcase>
    <testcase classname="sweep" name="part=built-in scheme=hhc #1">
      <system-out>run 02-hhc-r1
seed 1134431569
labUpMs 318.3
coldStartMs 2004.2
sessionsMs 515.4
gbctMs 551.3
fto.min 28
fto.mean 34.5
fto.max 41</system-out>
    </testcase>
    <testcase classname="sweep" name="part=built-in scheme=hhc #2">
      <system-out>run 02-hhc-r2
seed 1363447499
labUpMs 243.2
coldStartMs 1737.3
sessionsMs 713.3
gbctMs 735.1
fto.min 28
fto.mean 34.5
fto.max 41</system-out>
    </testcase>
    <testcase classname="sweep" name="part=built-in scheme=ibab #1">
      <system-out>run 03-ibab-r1
seed 404428109
labUpMs 331.1
coldStartMs 735.3
sessionsMs 113
gbctMs 125.6
fto.min 18
fto.mean 19
fto.max 20
scheme.pathCreationMs 10.2
scheme.meanIpMs 63.4
scheme.meanConnectionMs 40.2
scheme.maxPathLength 2</system-out>
    </testcase>
    <testcase classname="sweep" name="part=built-in scheme=ibab #2">
      <system-out>run 03-ibab-r2
seed 468176913
labUpMs 330.2
coldStartMs 714
sessionsMs 108.2
gbctMs 118.2
fto.min 18
fto.mean 19
fto.max 20
scheme.pathCreationMs 7.4
scheme.meanIpMs 69.9
scheme.meanConnectionMs 32.1
scheme.maxPathLength 2</system-out>
    </testcase>
  </testsuite>
</testsuites>
