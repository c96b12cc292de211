/* SPDX-License-Identifier: MIT */
/* AmigaOS's base types.  LONG has 32 bits everywhere; IPTR holds a pointer. */
#ifndef EXEC_TYPES_H
#define EXEC_TYPES_H

#include <stddef.h>
#include <stdint.h>

#define VOID void
#define CONST const
#define STATIC static

typedef int8_t BYTE;
typedef uint8_t UBYTE;
typedef int16_t WORD;
typedef uint16_t UWORD;
typedef int32_t LONG;
typedef uint32_t ULONG;
typedef int64_t QUAD;
typedef uint64_t UQUAD;
typedef intptr_t SIPTR;
typedef uintptr_t IPTR;
typedef int16_t BOOL;
typedef float FLOAT;
typedef double DOUBLE;
typedef char TEXT;
typedef void *APTR;
typedef const void *CONST_APTR;
typedef char *STRPTR;
typedef const char *CONST_STRPTR;

#ifndef TRUE
#define TRUE 1
#endif
#ifndef FALSE
#define FALSE 0
#endif

#endif
