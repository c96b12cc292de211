// SPDX-License-Identifier: MIT
/*
 * One connection's requests, served by the real daemon on a null output.  Each
 * is a byte of type, a byte of length, and a body.
 */
#include "daemon/server/requests.h"
#include "daemon/server/router.h"
#include "daemon/server/settings.h"
#include "selftests/fuzz/fuzz.h"

static void start_daemon(void)
{
	struct controller *null;

	pinned_format.channels = 2;
	fuzz_assert(!loop_init() && !router_init());
	user_set_groups("1", "2");
	/* Nothing can be made there, so "save" writes no file. */
	settings_load("/proc/none");
	fuzz_assert(!controller_new("null", &null));
	null->rank = RANK_REQUESTED;
	router_add_controller(null);
	/* Joins the audio thread, which outlives the last stream. */
	fuzz_assert(!atexit(router_shut_down));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct client client = { .user = { 0, 1, true, true, true } };
	static char reply_body[PROTOCOL_MAX_BODY];

	if (list_empty(&controllers))
		start_daemon();
	fuzz_assert(!client_begin(&client));
	while (size >= 2) {
		struct message request = {
			.code = data[0],
			.body = (void *)(data + 2),
			.size = min64(data[1], (int64_t)size - 2),
		};
		struct message reply = { .body = reply_body };

		client_serve(&client, &request, &reply);
		fuzz_assert(reply.code >= 0 || (reply.size && !reply.fd_count));
		message_close_fds(&reply);
		data += 2 + request.size;
		size -= 2 + request.size;
	}
	client_end(&client);
	fuzz_assert(list_empty(&sessions));
	settings = default_settings;
	return 0;
}
