/* SPDX-License-Identifier: MIT */
#ifndef DAEMON_SERVER_FOLDER_H
#define DAEMON_SERVER_FOLDER_H

/* Makes the folders that lead to a file.  Returns 0, or -1 with errno set. */
int make_folders_for(const char *path);

#endif
