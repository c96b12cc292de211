/* SPDX-License-Identifier: MIT */
#ifndef CLI_DECODER_DECODE_H
#define CLI_DECODER_DECODE_H

#include "common/decode/packet.h"

/* sandbox.c: leaves only memory, standard input and output, and exiting. */
void enter_sandbox(void);

/* io.c */

/* Waits for one byte at least.  Gives 0 at the end, or too far from the last. */
size_t input_read(uint64_t position, void *data, size_t size);
/* Waits for all the bytes, unless the input ends first. */
size_t input_read_all(uint64_t position, void *data, size_t size);
/* Changes bytes of the header that have just been read. */
void input_amend(uint64_t position, const void *data, size_t size);

void output_set_format(enum drender_sample sample, int rate, int channels);
void output_write(const void *data, size_t size);
_Noreturn void output_finish(void);
__printf(1, 2) _Noreturn void output_fail(const char *format, ...);

/* Each decodes all of the input. */
void decode_8svx(void);
void decode_with_sndfile(void);

#endif
