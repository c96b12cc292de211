// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/text.h"
#include "selftests/host/ahi/recorder.h"

static struct ticker tickers[2];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t started = PTHREAD_COND_INITIALIZER;

bool option(const char *format, ...)
{
	const char *words = getenv("TEST_DRIVER");
	char word[64];
	va_list args;

	va_start(args, format);
	vsnprintf(word, sizeof(word), format, args);
	va_end(args);
	return words && text_is_one_of(word, words);
}

static int open_scratch(const char *name, int flags)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", getenv("SCRATCH"), name);
	return open(path, flags | O_CLOEXEC, 0600);
}

static void append(const char *name, const void *data, size_t bytes)
{
	int fd = open_scratch(name, O_WRONLY | O_CREAT | O_APPEND);

	if (fd < 0 || write(fd, data, bytes) != (ssize_t)bytes)
		abort();
	close(fd);
}

bool called(const char *name, const char *format, ...)
{
	char arguments[100], line[160];
	bool hang = option("hang=%s", name), fail = option("fail=%s", name);
	va_list args;

	va_start(args, format);
	vsnprintf(arguments, sizeof(arguments), format, args);
	va_end(args);
	append("calls", line,
	       snprintf(line, sizeof(line), "%s%s ", name, arguments));
	if (hang)
		for (;;)
			pause();
	return fail;
}

void play_bytes(const void *data, size_t bytes)
{
	append("played.raw", data, bytes);
}

void record_bytes(void *data, size_t bytes, size_t *offset)
{
	int fd = open_scratch("input.raw", O_RDONLY);

	memset(data, 0, bytes);
	if (fd < 0)
		return;
	if (pread(fd, data, bytes, (off_t)*offset) < 0)
		abort();
	close(fd);
	*offset += bytes;
}

/* Time lost on a busy machine is not made up in a burst. */
static void *run_ticker(void *argument)
{
	struct ticker *ticker = argument;
	struct timespec period = ns_to_timespec(ticker->period_ns);
	int64_t left = option("stall") ? 3 : INT64_MAX;

	while (ticker->running && left--) {
		nanosleep(&period, NULL);
		ticker->tick(ticker->context);
	}
	return NULL;
}

void ticker_start(int way, void (*tick)(void *context), void *context,
		  int64_t period_ns)
{
	struct ticker *ticker = &tickers[way];

	pthread_mutex_lock(&lock);
	if (!ticker->running) {
		ticker->tick = tick;
		ticker->context = context;
		ticker->period_ns = period_ns;
		ticker->running = true;
		if (!option("manual") &&
		    pthread_create(&ticker->thread, NULL, run_ticker, ticker))
			abort();
		pthread_cond_broadcast(&started);
	}
	pthread_mutex_unlock(&lock);
}

void ticker_stop(int way)
{
	if (atomic_exchange(&tickers[way].running, false) && !option("manual"))
		pthread_join(tickers[way].thread, NULL);
}

void driver_tick(int way)
{
	pthread_mutex_lock(&lock);
	while (!tickers[way].running)
		pthread_cond_wait(&started, &lock);
	pthread_mutex_unlock(&lock);
	tickers[way].tick(tickers[way].context);
}
