/* SPDX-License-Identifier: MIT */
/* A task is a thread.  FindTask(NULL) gives the caller's. */
#ifndef EXEC_TASKS_H
#define EXEC_TASKS_H

#include <exec/nodes.h>

struct Task;

#endif
