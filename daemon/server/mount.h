/* SPDX-License-Identifier: MIT */
/* Runs drenderfs for "drenderd --mount", and runs it again if it dies. */
#ifndef DAEMON_SERVER_MOUNT_H
#define DAEMON_SERVER_MOUNT_H

/*
 * Context: the main thread, with SIGTERM, SIGINT and SIGHUP blocked and SIGPIPE
 * ignored.  The socket is listening, but is served only once this has returned.
 * Returns when the mount can be used, or fails through failed().
 */
int mount_start(const char *folder, const char *socket_path);

/* Returns when the mount has gone.  The socket has been closed. */
void mount_stop(void);

#endif
