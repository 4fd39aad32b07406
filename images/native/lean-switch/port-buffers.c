// A real switch takes a frame as it arrives. Here frames wait in a socket until the switch gets a core, and by default
// the kernel keeps only 250. Those that it dropped would count against the network.
#include "lean-switch.h"

#include <sys/socket.h>

// The kernel doubles this, which gives room for about 10,000 small frames. It is taken only while they wait.
#define WAITING_BYTES (4 << 20)

EXPORT int socket(int domain, int type, int protocol) {
  int file = REAL(socket)(domain, type, protocol);
  if (file >= 0 && domain == AF_PACKET) setsockopt(file, SOL_SOCKET, SO_RCVBUFFORCE, &(int){WAITING_BYTES}, sizeof(int));
  return file;
}
