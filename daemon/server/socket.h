/* SPDX-License-Identifier: MIT */
/* The listening socket and its connections.  Context: the main thread. */
#ifndef DAEMON_SERVER_SOCKET_H
#define DAEMON_SERVER_SOCKET_H

/* Anyone may connect: rights are checked here, so a refusal can say why. */
int socket_listen(const char *path);

/* Ends every connection and removes the socket. */
void socket_close(void);

#endif
