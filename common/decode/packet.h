/* SPDX-License-Identifier: MIT */
/*
 * The decoder reads one compressed sound from its standard input, and sends
 * these on its standard output, which is a SOCK_SEQPACKET socket.
 */
#ifndef COMMON_DECODE_PACKET_H
#define COMMON_DECODE_PACKET_H

#include <drender/drender.h>

#include "common/util.h"

enum packet_kind {
	PACKET_SAMPLES,
	PACKET_HUNGRY, /* it can give no more until it has more input */
	PACKET_DONE,
	PACKET_ERROR, /* data is the reason, unterminated */
};

struct packet {
	uint32_t kind; /* enum packet_kind */
	struct drender_format format;
	uint64_t bytes_read; /* of its input, so far */
	uint8_t data[32 << 10];
};

#define PACKET_HEADER_SIZE offsetof(struct packet, data)

#endif
