// A library that is preloaded into ovs-vswitchd alone, so that a thousand of them fit on one host. It changes no frame,
// rule or timer. See docs/development/architecture.md.
#pragma once
#include "../interpose.h"

#define OF_THIS_THREAD __thread __attribute__((tls_model("initial-exec")))

// Does nothing unless this thread has taken a large block of memory since the last call.
void share_equal_pages(void);
