// SPDX-License-Identifier: MIT
/*
 * The input is a stream, but libraries seek in it.  So the latest stretch is
 * kept, and anywhere else looks like the end of the file.
 */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "cli/decoder/decode.h"

#define WINDOW (256 << 10)
#define READ_SIZE (8 << 10)

static uint8_t window[WINDOW];
static uint64_t received;

static struct packet packet;
static size_t packet_used, packet_room;

static void send_packet(enum packet_kind kind, size_t size)
{
	packet.kind = kind;
	packet.bytes_read = received;
	if (TEMP_FAILURE_RETRY(write(STDOUT_FILENO, &packet,
				     PACKET_HEADER_SIZE + size)) < 0)
		_exit(1);
}

static void send_samples(void)
{
	if (packet_used)
		send_packet(PACKET_SAMPLES, packet_used);
	packet_used = 0;
}

void output_set_format(enum drender_sample sample, int rate, int channels)
{
	size_t width = sample == DRENDER_S8 ? 1 :
		       sample == DRENDER_S32_LE || sample == DRENDER_F32_LE ?
					      4 :
					      2;

	if (channels < 1 || channels > DRENDER_MAX_CHANNELS)
		output_fail("it has %d channels, and the most is 8", channels);
	packet.format =
		(struct drender_format){ sample, rate, channels, { 0 } };
	packet_room = sizeof(packet.data) -
		      sizeof(packet.data) % (width * channels);
}

void output_write(const void *data, size_t size)
{
	const uint8_t *bytes = data;

	while (size) {
		size_t part = min64((int64_t)size,
				    (int64_t)(packet_room - packet_used));

		memcpy(packet.data + packet_used, bytes, part);
		packet_used += part;
		bytes += part;
		size -= part;
		if (packet_used == packet_room)
			send_samples();
	}
}

void output_finish(void)
{
	send_samples();
	send_packet(PACKET_DONE, 0);
	_exit(0);
}

void output_fail(const char *format, ...)
{
	char *text = (char *)packet.data;
	va_list args;

	send_samples();
	va_start(args, format);
	vsnprintf(text, sizeof(packet.data), format, args);
	va_end(args);
	send_packet(PACKET_ERROR, strlen(text));
	_exit(1);
}

static bool receive_more(void)
{
	size_t at = received % WINDOW;
	size_t room = min64(READ_SIZE, WINDOW - (int64_t)at);
	ssize_t size = recv(STDIN_FILENO, window + at, room, MSG_DONTWAIT);

	if (size < 0 && errno == EAGAIN) {
		send_samples();
		send_packet(PACKET_HUNGRY, 0);
		size = TEMP_FAILURE_RETRY(
			read(STDIN_FILENO, window + at, room));
	}
	if (size > 0)
		received += size;
	return size > 0;
}

size_t input_read(uint64_t position, void *data, size_t size)
{
	size_t at = position % WINDOW;

	if (position + WINDOW < received || position > received + READ_SIZE)
		return 0;
	while (position >= received)
		if (!receive_more())
			return 0;
	size = min64(min64((int64_t)size, (int64_t)(received - position)),
		     WINDOW - (int64_t)at);
	memcpy(data, window + at, size);
	return size;
}

size_t input_read_all(uint64_t position, void *data, size_t size)
{
	size_t done = 0, part = 1;

	for (; part && done < size; done += part)
		part = input_read(position + done, (uint8_t *)data + done,
				  size - done);
	return done;
}

void input_amend(uint64_t position, const void *data, size_t size)
{
	memcpy(window + position, data, size);
}
