// SPDX-License-Identifier: MIT
/* Rights, limits, and clients that break the rules. */
#include <errno.h>
#include <grp.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include "protocol/message.h"
#include "protocol/ring.h"
#include "selftests/host/core/client.h"

#define REFERENCE_FRAMES 96000UL
#define PLAY_GID 4001
#define RECORD_GID 4002

static struct drender_stream *reference;
static int16_t *reference_data;

/* Noise on the left that must come through whatever others do. */
static pid_t start_reference(void)
{
	pid_t pid = daemon_start("--rate 48000");

	reference_data = make_noise(2 * REFERENCE_FRAMES, 32767, 1);
	for (size_t i = 0; i < REFERENCE_FRAMES; i++)
		reference_data[2 * i + 1] = 0;
	reference = open_with(params_s16(48000, 2));
	write_all(reference, reference_data, REFERENCE_FRAMES);
	return pid;
}

static void check_reference(void)
{
	struct sound out;

	finish(reference);
	out = daemon_recording();
	for (size_t i = 0; i < out.frames; i++)
		out.samples[2 * i + 1] = 0;
	assert_sound_s16(sound_trim(out), reference_data, REFERENCE_FRAMES);
}

struct raw_client {
	int fd;
	struct message reply;
	union {
		struct wire_ring shape;
		char text[ERROR_TEXT_SIZE];
	} body;
};

static int raw_call(struct raw_client *client, int type, void *body,
		    size_t size)
{
	struct message request = { .code = type, .body = body, .size = size };

	client->reply = (struct message){
		.body = &client->body,
		.size = sizeof(client->body),
		.fd_count = MESSAGE_MAX_FDS,
	};
	assert_int_equal(message_send(client->fd, &request, 0), 0);
	assert_int_equal(message_receive(client->fd, &client->reply, 0), 0);
	return client->reply.code;
}

static void raw_connect(struct raw_client *client)
{
	struct sockaddr_un address;

	socket_address(&address, getenv("DRENDER_SOCKET"));
	client->fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	assert_int_equal(connect(client->fd, (struct sockaddr *)&address,
				 sizeof(address)),
			 0);
}

/* A stream of floats for the right speaker alone. */
static struct ring raw_open(struct raw_client *client)
{
	struct wire_open request = {
		.ring.format = { DRENDER_F32_LE, 44100, 2, { 2, 2 } },
	};
	struct ring ring = { .frame_bytes = 8 };
	uint32_t version = 1;

	raw_connect(client);
	assert_int_equal(raw_call(client, REQUEST_HELLO, &version, 4), 1);
	assert_int_equal(
		raw_call(client, REQUEST_OPEN, &request, sizeof(request)), 0);
	ring.capacity = client->body.shape.capacity_frames;
	ring.header = mmap(NULL, ring_bytes(&ring), PROT_READ | PROT_WRITE,
			   MAP_SHARED, client->reply.fds[0], 0);
	assert_true(ring.header != MAP_FAILED);
	return ring;
}

static void raw_close(struct raw_client *client, struct ring ring)
{
	munmap(ring.header, ring_bytes(&ring));
	message_close_fds(&client->reply);
	close(client->fd);
}

static void scribbling_on_a_ring_harms_only_its_owner(void **state)
{
	static const int64_t counts[] = { -1, 44100, INT64_MAX, 400000 };

	start_reference();
	for (uint32_t seed = 0; seed < 20; seed++) {
		struct raw_client client;
		struct ring ring = raw_open(&client);

		assert_int_equal(ftruncate(client.reply.fds[0], 0), -1);
		memcpy(&ring.header->lost,
		       make_noise(ring_bytes(&ring), 32767, seed),
		       ring_bytes(&ring) - offsetof(struct ring_header, lost));
		ring.header->error = 0;
		/* Half play their rubbish: infinities, NaNs and all. */
		ring.header->transferred = counts[seed % ARRAY_SIZE(counts)];
		assert_int_equal(write(client.reply.fds[1], "", 1), 1);
		let_play(5);
		assert_int_equal(ring.header->error, seed % 2 ? 0 : -EPROTO);
		raw_close(&client, ring);
	}
	check_reference();
}

static void flooding_harms_only_the_flooder(void **state)
{
	struct message request = { .code = REQUEST_DROP };
	struct raw_client client;
	struct ring ring;
	int sent = 0;

	start_reference();
	ring = raw_open(&client);
	for (int i = 0; i < 1000; i++)
		send(client.reply.fds[1], "x", 1, MSG_DONTWAIT | MSG_NOSIGNAL);
	let_play(5);
	assert_int_equal(ring.header->error, -EPROTO);

	/* It never reads a reply, so it is cut off. */
	while (sent < 100000 && !message_send(client.fd, &request, 0))
		sent++;
	assert_true(sent < 100000);
	raw_close(&client, ring);

	/* Unread descriptors count against the daemon, so two are enough. */
	ring = raw_open(&client);
	for (int i = 0; i < 2; i++)
		assert_int_equal(message_send(client.fd, &request, 0), 0);
	assert_int_equal(poll(&(struct pollfd){ .fd = client.fd }, 1, 20000),
			 1);
	raw_close(&client, ring);
	check_reference();
}

static void requests_out_of_order_or_size_are_refused(void **state)
{
	struct wire_hello newer = { .version = 99 };
	struct raw_client client;

	daemon_start("");
	raw_connect(&client);
	assert_int_equal(raw_call(&client, REQUEST_SETTINGS, NULL, 0), -EPROTO);
	assert_int_equal(
		raw_call(&client, REQUEST_HELLO, &newer, sizeof(newer)), 1);
	assert_int_equal(raw_call(&client, 9999, NULL, 0), -ENOSYS);
	assert_int_equal(raw_call(&client, REQUEST_DRAIN, NULL, 0), -EBADF);
	assert_int_equal(raw_call(&client, REQUEST_OPEN, NULL, 0), -EINVAL);
	assert_int_equal(raw_call(&client, REQUEST_CONTROL, test_memory(70000),
				  70000),
			 -EMSGSIZE);
	assert_int_equal(raw_call(&client, REQUEST_CONTROL, "mono on", 7), 0);
	close(client.fd);
}

/* Opens streams until one is refused.  Returns how many there were. */
static int open_until_refused(struct drender_params params, int error,
			      const char *words)
{
	static struct drender_stream *streams[600];
	int count = 0, result;

	while (!(result = drender_stream_open(&streams[count], &params)))
		assert_true(++count < (int)ARRAY_SIZE(streams));
	assert_fails(result, error, words);
	for (int i = 0; i < count; i++)
		drender_stream_close(streams[i]);
	return count;
}

static void limits_give_a_clear_refusal(void **state)
{
	struct drender_params small = params_s16(8000, 1);
	struct drender_params huge = params_s16(768000, 8);
	struct drender *daemons[1024];

	daemon_start("");
	assert_int_equal(open_until_refused(small, EMFILE, "512 streams"), 512);
	daemon_stop();
	daemon_start("");
	assert_int_equal(open_until_refused(huge, ENOMEM, "512 MiB"), 4);
	daemon_stop();
	daemon_start("");
	for (size_t i = 0; i < ARRAY_SIZE(daemons); i++)
		assert_works(drender_connect(&daemons[i], NULL));
	assert_int_equal(open_until_refused(small, EMFILE, "1024 connections"),
			 0);
	for (size_t i = 0; i < ARRAY_SIZE(daemons); i++)
		drender_disconnect(daemons[i]);
}

static void running_out_of_memory_or_files_is_survived(void **state)
{
	pid_t pid = start_reference();
	struct rlimit limit;

#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
	char *pages = read_whole_file(test_printf("/proc/%d/statm", pid), NULL);

	limit.rlim_cur = strtol(pages, NULL, 10) * getpagesize() +
			 (20000 << 10);
	limit.rlim_max = limit.rlim_cur;
	assert_int_equal(prlimit(pid, RLIMIT_AS, &limit, NULL), 0);
	assert_in_range(open_until_refused(params_s16(48000, 8), ENOMEM,
					   "memory"),
			1, 3);
#endif
	limit = (struct rlimit){ 40, 40 };
	assert_int_equal(prlimit(pid, RLIMIT_NOFILE, &limit, NULL), 0);
	assert_in_range(open_until_refused(params_s16(8000, 1), EMFILE,
					   "limits"),
			1, 20);
	check_reference();
}

static void become(uid_t uid, gid_t group)
{
	assert_int_equal(seteuid(0), 0);
	assert_int_equal(setgroups(!!uid, &group), 0);
	assert_int_equal(setegid(uid), 0);
	assert_int_equal(seteuid(uid), 0);
}

static int restore_root(void **state)
{
	if (!getuid())
		become(0, 0);
	return harness_teardown(state);
}

static void each_user_has_only_their_own_rights(void **state)
{
	struct drender_params writer = params_s16(48000, 2), reader = writer;
	struct drender_user root = { 0 },
			    stranger = { .uid = 5003, .gid = 5003 };
	struct drender_stream *theirs, *mine, *refused;

	if (geteuid())
		skip();
	daemon_start(test_printf("--play-group %d --record-group %d", PLAY_GID,
				 RECORD_GID));
	reader.flags = DRENDER_MONITOR;

	become(5000, 5000);
	assert_fails(drender_stream_open(&refused, &writer), EACCES,
		     "group 4001");
	become(5001, PLAY_GID);
	theirs = open_with(writer);
	assert_fails(drender_stream_open(&refused, &reader), EACCES,
		     "group 4002");
	reader.on_behalf_of = &root;
	assert_fails(drender_stream_open(&refused, &reader), EPERM, "act for");
	reader.on_behalf_of = NULL;

	become(5002, PLAY_GID);
	mine = open_with(writer);
	assert_fails(control("stream %u stop", status_of(theirs).id), EPERM,
		     "user 5001");
	assert_works(control("stream %u pause", status_of(mine).id));
	become(5002, RECORD_GID);
	drender_stream_close(open_with(reader));
	assert_fails(control("volume 1"), EACCES, "group 4001");

	become(0, 0);
	writer.on_behalf_of = &stranger;
	assert_fails(drender_stream_open(&refused, &writer), EACCES,
		     "user 5003");
	assert_int_equal(status_of(theirs).state, DRENDER_STATE_IDLE);
	assert_works(control("stream %u stop", status_of(theirs).id));
	drender_stream_close(theirs);
	drender_stream_close(mine);
}

/* Of the first stream, as a listing shows it to the present user. */
static float listed_peak(void)
{
	struct drender_stream_info info = { .size = sizeof(info) };
	struct drender *daemon;

	assert_works(drender_connect(&daemon, NULL));
	assert_int_equal(drender_next_stream(daemon, &info), 1);
	drender_disconnect(daemon);
	return info.peak[0];
}

static void levels_need_one_right_and_the_mixer_the_other(void **state)
{
	struct drender_stream *stream;
	struct drender *daemon;

	if (geteuid())
		skip();
	daemon_start(test_printf("--play-group %d --record-group %d", PLAY_GID,
				 RECORD_GID));
	become(5001, PLAY_GID);
	stream = open_with(params_s16(48000, 1));
	write_all(stream, make_constant(480000, 16384), 480000);
	let_play(10);
	assert_true(listed_peak() == 0.5);
	become(5002, PLAY_GID);
	assert_true(listed_peak() == 0);
	become(5002, RECORD_GID);
	assert_true(listed_peak() == 0.5);

	assert_works(drender_connect(&daemon, NULL));
	assert_fails(drender_mixer_set(daemon, NULL, DRENDER_SYSTEM, 0, 0, 1),
		     EACCES, "group 4001");
	drender_disconnect(daemon);
	drender_stream_close(stream);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		harness_test(scribbling_on_a_ring_harms_only_its_owner),
		harness_test(flooding_harms_only_the_flooder),
		harness_test(requests_out_of_order_or_size_are_refused),
		harness_test(limits_give_a_clear_refusal),
		harness_test(running_out_of_memory_or_files_is_survived),
		cmocka_unit_test_setup_teardown(
			each_user_has_only_their_own_rights, harness_setup,
			restore_root),
		cmocka_unit_test_setup_teardown(
			levels_need_one_right_and_the_mixer_the_other,
			harness_setup, restore_root),
	};
	struct rlimit files;

	getrlimit(RLIMIT_NOFILE, &files);
	files.rlim_cur = files.rlim_max;
	setrlimit(RLIMIT_NOFILE, &files);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
