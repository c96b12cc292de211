/* SPDX-License-Identifier: MIT */
/* Runs the sandboxed decoder, and trusts nothing that it says.  Never blocks. */
#ifndef COMMON_DECODE_DECODER_H
#define COMMON_DECODE_DECODER_H

#include "common/decode/packet.h"

struct decoder {
	pid_t pid;
	int input; /* -1 once it has been given everything */
	int output;
	uint64_t bytes_sent;
	uint64_t bytes_ignored; /* that came after it had finished */
	bool hungry;
	bool gave_sound;
	bool done;
	size_t used, size; /* bytes of the packet's samples */
	struct packet packet;
};

int decoder_start(struct decoder **result);
void decoder_free(struct decoder *decoder);

/* Returns the bytes that it took, which may be 0. */
size_t decoder_send(struct decoder *decoder, const void *data, size_t size);
void decoder_end_input(struct decoder *decoder);

/* Fetches samples if all have been used and more are there. */
int decoder_receive(struct decoder *decoder);

#endif
