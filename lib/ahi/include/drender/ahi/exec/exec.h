/* SPDX-License-Identifier: MIT */
#ifndef EXEC_EXEC_H
#define EXEC_EXEC_H

#include <exec/errors.h>
#include <exec/io.h>
#include <exec/memory.h>

#endif
