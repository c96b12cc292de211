/* SPDX-License-Identifier: MIT */
/*
 * What libdrender and drenderd say to each other, over a SOCK_SEQPACKET socket.
 *
 * A request is a uint32_t type and a body; it has exactly one reply.  A reply is
 * an int32_t result and a body, which for a negative errno is the error text.
 * The first request is HELLO.  A connection carries at most one stream, which
 * ends with it.
 *
 * Numbers and layouts never change.  A body may grow at its end: the receiver
 * takes what is missing as zero and ignores what it does not know.
 */
#ifndef PROTOCOL_PROTOCOL_H
#define PROTOCOL_PROTOCOL_H

#include <drender/drender.h>

#define PROTOCOL_VERSION 1
#define PROTOCOL_MAX_BODY 65536
#define PROTOCOL_MAX_GROUPS 256

/* A stream's formats that may be waiting to play at once. */
#define PROTOCOL_MAX_FORMATS 8

#define SYSTEM_SOCKET "/run/drender/socket"
/* Under the user's runtime folder. */
#define USER_SOCKET "drender/socket"

enum request_type {
	REQUEST_HELLO = 1, /* hello -> the version in use */

	REQUEST_OPEN = 16, /* open -> ring, the ring's memfd, the wake socket */
	REQUEST_SET_FORMAT, /* ring -> ring, memfd */
	REQUEST_DROP, /* -> ring, memfd */
	REQUEST_DRAIN,
	REQUEST_STOP,
	REQUEST_PAUSE, /* uint32_t */
	REQUEST_SET_VOLUME, /* float, in dB */
	REQUEST_SET_GAINS, /* float[2] */
	REQUEST_LOOK, /* asks the daemon to look at the ring now */

	REQUEST_CONTROL = 48, /* text */
	REQUEST_DESCRIBE, /* -> text */
	REQUEST_SETTINGS, /* -> drender_settings */
	REQUEST_NEXT_STREAM, /* uint32_t -> drender_stream_info */
	REQUEST_DEVICE, /* uint32_t -> drender_device_info */
	REQUEST_RATES, /* device -> uint32_t[] */
	REQUEST_MIXER_GET, /* device -> drender_mixer_channel */
	REQUEST_MIXER_SET, /* device */
};

struct wire_hello {
	uint32_t version; /* the newest that the client speaks */
	uint32_t on_behalf; /* 1 if the rest is filled in */
	uint32_t uid;
	uint32_t gid;
	uint32_t pid;
	uint32_t group_count;
	uint32_t groups[PROTOCOL_MAX_GROUPS];
};

struct wire_ring {
	struct drender_format format;
	uint32_t queue_frames;
	uint32_t period_frames;
	uint32_t start_frames;
	/* Only in replies. */
	uint32_t capacity_frames;
	uint32_t stream_id;
	uint32_t reserved[6];
};

struct wire_open {
	struct wire_ring ring;
	uint32_t flags;
	float volume_db;
	char name[DRENDER_NAME_SIZE];
	char device[DRENDER_NAME_SIZE];
};

#define PROTOCOL_MAX_RATES 32

struct wire_device {
	char device[DRENDER_NAME_SIZE];
	uint32_t number; /* of the channel; for MIXER_SET, within its category */
	int32_t category;
	int32_t gain;
	int32_t mute;
};

#endif
