// The lab's clock, as the other files of the preloaded library see it. Times are nanoseconds.
#pragma once
#include "interpose.h"

#include <stdint.h>
#include <time.h>

#define SECOND INT64_C(1000000000)

int64_t nanoseconds(const struct timespec *time);
struct timespec timespec_of(int64_t nanoseconds);

// How long a span of lab time lasts on the host, and the reverse.
int64_t stretch(int64_t lab_span);
int64_t shrink(int64_t host_span);

// CPU clocks do not.
int follows_lab(clockid_t clock);
int64_t lab_reading(clockid_t clock, int64_t host_reading);
int lab_gettime(clockid_t clock, struct timespec *time);

// These return `room`, filled in for the host. What is null or invalid is returned as it is, for the kernel to judge.
const struct timespec *host_span(const struct timespec *lab_span, struct timespec *room);
const struct timespec *host_deadline(clockid_t clock, const struct timespec *lab_deadline, struct timespec *room);
