// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/decode/decoder.h"
#include "common/error.h"
#include "common/format.h"
#include "common/locate.h"
#include "common/text.h"

#define PROGRAM "libexec/drender/drender-decode"
/* Little compressed data is a lot of sound, and a writer should be paced. */
#define INPUT_BUFFER (16 << 10)

static int spawn(pid_t *pid, int input, int output)
{
	char path[PATH_MAX];
	char *const arguments[] = { path, NULL }, *const environment[] = {
		NULL
	};
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	sigset_t none;
	int err = locate_file(path, sizeof(path), PROGRAM);

	if (err)
		return failed(err, "%s is missing: install DRender again",
			      PROGRAM);
	sigemptyset(&none);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &none);
	posix_spawnattr_setflags(&attributes,
				 POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSID);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
	posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
	posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null",
					 O_WRONLY, 0);
	err = posix_spawn(pid, path, &actions, &attributes, arguments,
			  environment);
	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attributes);
	return err ? failed(-err, "cannot run %s: %s", path, strerror(err)) : 0;
}

int decoder_start(struct decoder **result)
{
	struct decoder *decoder = calloc(1, sizeof(*decoder));
	int input[2] = { -1, -1 }, output[2] = { -1, -1 };
	int buffer = INPUT_BUFFER, err;

	if (!decoder)
		return failed(-ENOMEM, "no memory for a decoder");
	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, input) ||
	    socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, output) ||
	    setsockopt(input[0], SOL_SOCKET, SO_SNDBUF, &buffer,
		       sizeof(buffer)))
		err = failed(-errno, "cannot start a decoder: %m");
	else
		err = spawn(&decoder->pid, input[1], output[1]);
	if (input[1] >= 0)
		close(input[1]);
	if (output[1] >= 0)
		close(output[1]);
	decoder->input = input[0];
	decoder->output = output[0];
	if (err)
		decoder_free(decoder);
	else
		*result = decoder;
	return err;
}

void decoder_free(struct decoder *decoder)
{
	if (!decoder)
		return;
	decoder_end_input(decoder);
	if (decoder->output >= 0)
		close(decoder->output);
	/* A program that reaps every child may have freed the number. */
	if (decoder->pid > 0 && !waitpid(decoder->pid, NULL, WNOHANG)) {
		kill(decoder->pid, SIGKILL);
		TEMP_FAILURE_RETRY(waitpid(decoder->pid, NULL, 0));
	}
	free(decoder);
}

size_t decoder_send(struct decoder *decoder, const void *data, size_t size)
{
	ssize_t sent = send(decoder->input, data, size,
			    MSG_DONTWAIT | MSG_NOSIGNAL);

	if (sent < 0 && (errno == EAGAIN || errno == EINTR))
		return 0;
	/* If it has gone, decoder_receive() tells whether it had finished. */
	if (sent < 0) {
		decoder->bytes_ignored += size;
		return size;
	}
	decoder->bytes_sent += sent;
	decoder->hungry = false;
	return sent;
}

void decoder_end_input(struct decoder *decoder)
{
	if (decoder->input >= 0) {
		shutdown(decoder->input, SHUT_WR);
		close(decoder->input);
	}
	decoder->input = -1;
	decoder->hungry = false;
}

static int take_packet(struct decoder *decoder, size_t size)
{
	struct packet *packet = &decoder->packet;

	switch (packet->kind) {
	case PACKET_SAMPLES:
		memset(packet->format.map, 0, sizeof(packet->format.map));
		if (format_check(&packet->format))
			return -EBADMSG;
		decoder->used = 0;
		decoder->size = size -
				size % drender_frame_bytes(&packet->format);
		decoder->gave_sound = true;
		return 0;
	case PACKET_HUNGRY:
		decoder->hungry = decoder->input >= 0 &&
				  packet->bytes_read == decoder->bytes_sent;
		return 0;
	case PACKET_DONE:
		decoder->done = true;
		return 0;
	default:
		packet->data[size < 200 ? size : 200] = '\0';
		return failed(-EBADMSG, "cannot decode the file: %s",
			      text_escape((char[200]){ 0 }, 200,
					  (char *)packet->data));
	}
}

int decoder_receive(struct decoder *decoder)
{
	while (decoder->used == decoder->size && !decoder->done) {
		ssize_t size = recv(decoder->output, &decoder->packet,
				    sizeof(decoder->packet), MSG_DONTWAIT);
		int err;

		if (size < 0 && (errno == EAGAIN || errno == EINTR))
			break;
		if (size < (ssize_t)PACKET_HEADER_SIZE)
			return failed(
				-EIO,
				"the decoder died: it was killed, or the file is damaged");
		err = take_packet(decoder, size - PACKET_HEADER_SIZE);
		if (err)
			return err;
	}
	return 0;
}
