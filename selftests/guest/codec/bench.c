// SPDX-License-Identifier: MIT
#include <glob.h>
#include <kselftest.h>
#include <stdarg.h>

#include "bench.h"

#define SIM_FILES "/sys/kernel/debug/snd-drender-sim/"
#define CODEC_POWER SIM_DEVICE "/drender*/power/"
#define LOG_WARNING 4
#define PATIENCE_MS 10000
#define POLL_MS 20

static unsigned int faults;
static int card = -1, kernel_log;
static snd_ctl_t *ctl;

bool expect(bool condition, const char *format, ...)
{
	char message[256];
	va_list args;

	if (condition)
		return true;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	ksft_print_msg("FAULT: %s\n", message);
	faults++;
	return false;
}

unsigned int take_faults(void)
{
	unsigned int count = faults;

	faults = 0;
	return count;
}

void require(bool condition, const char *what)
{
	if (!condition)
		ksft_exit_fail_msg("%s: %s\n", what, strerror(errno));
}

static int write_file(const char *path, const char *text, size_t size)
{
	int fd = open(path, O_WRONLY), err;

	require(fd >= 0, path);
	err = write(fd, text, size) < 0 ? -errno : 0;
	close(fd);
	return err;
}

static size_t read_file(const char *path, void *buffer, size_t size)
{
	int fd = open(path, O_RDONLY);
	ssize_t length;

	require(fd >= 0, path);
	length = read(fd, buffer, size);
	require(length >= 0, path);
	close(fd);
	return length;
}

static void write_each(const char *pattern, const char *text)
{
	glob_t found;

	if (glob(pattern, 0, NULL, &found))
		return;
	for (size_t i = 0; i < found.gl_pathc; i++)
		write_file(found.gl_pathv[i], text, strlen(text));
	globfree(&found);
}

/* Several tests expect errors. */
static void ignore_message(const char *file, int line, const char *function,
			   int err, const char *format, ...)
{
}

void bench_init(void)
{
	/* NOLINTNEXTLINE(cert-env33-c): a fixed command, in a test guest */
	require(!system("modprobe snd-drender-sim"),
		"modprobe snd-drender-sim");
	snd_lib_error_set_handler(ignore_message);
	bench_remove();

	kernel_log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK);
	require(kernel_log >= 0, "/dev/kmsg");
	lseek(kernel_log, 0, SEEK_END);
}

void bench_add_text(const char *text)
{
	require(!write_file(SIM_FILES "dump", text, strlen(text)), "dump");
}

void bench_add_dump(const char *path)
{
	static char text[256 * 1024];

	text[read_file(path, text, sizeof(text) - 1)] = '\0';
	bench_add_text(text);
	bench_add_text("\n");
}

int bench_command(const char *format, ...)
{
	char line[512];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	return write_file(SIM_FILES "control", line, strlen(line));
}

int bench_probe(void)
{
	int err = bench_command("probe");
	char name[16];
	glob_t found;

	if (err)
		return err;

	require(!glob(SIM_DEVICE "/sound/card*", 0, NULL, &found), "the card");
	card = (int)strtol(strrchr(found.gl_pathv[0], 'd') + 1, NULL, 10);
	globfree(&found);

	snprintf(name, sizeof(name), "hw:%d", card);
	require(!snd_ctl_open(&ctl, name, 0), name);
	snd_ctl_subscribe_events(ctl, 1);

	write_each(SIM_DEVICE "/pcm*/pmdown_time", "0");
	bench_wake();
	return 0;
}

void bench_remove(void)
{
	if (ctl)
		snd_ctl_close(ctl);
	ctl = NULL;
	require(!bench_command("remove"), "remove");
}

int bench_card(void)
{
	return card;
}

snd_ctl_t *bench_ctl(void)
{
	return ctl;
}

bool bench_has_codec(unsigned int addr)
{
	char path[64], byte;
	bool there;
	int fd;

	snprintf(path, sizeof(path), SIM_FILES "codec%u", addr);
	fd = open(path, O_RDONLY);
	if (fd < 0)
		return false;

	there = read(fd, &byte, 1) == 1;
	close(fd);
	return there;
}

const struct sim_codec *bench_registers(unsigned int addr)
{
	static struct sim_codec codec;
	char path[64];

	snprintf(path, sizeof(path), SIM_FILES "codec%u", addr);
	require(read_file(path, &codec, sizeof(codec)) == sizeof(codec), path);
	return &codec;
}

void bench_sleep(void)
{
	char status[16] = "";
	glob_t found;

	write_each(CODEC_POWER "control", "auto");
	require(!glob(CODEC_POWER "runtime_status", 0, NULL, &found),
		"runtime_status");

	/* Nothing tells of the change. */
	for (int waited = 0; waited < PATIENCE_MS; waited += POLL_MS) {
		status[read_file(found.gl_pathv[0], status,
				 sizeof(status) - 1)] = '\0';
		if (!strcmp(status, "suspended\n"))
			break;
		usleep(POLL_MS * 1000);
	}
	expect(!strcmp(status, "suspended\n"), "the idle codec stays %s",
	       status);
	globfree(&found);
}

void bench_wake(void)
{
	write_each(CODEC_POWER "control", "on");
}

unsigned int bench_warnings(bool print)
{
	unsigned int count = 0;
	char record[2048];
	ssize_t length;

	while ((length = read(kernel_log, record, sizeof(record) - 1)) > 0 ||
	       errno == EPIPE) {
		if (length <= 0)
			continue;

		record[length] = '\0';
		if (strtol(record, NULL, 10) > LOG_WARNING)
			continue;

		record[strcspn(record, "\n")] = '\0';
		/* The kernel's own complaints are never what a test wants. */
		expect(!strstr(record, "WARNING:") && !strstr(record, "BUG:"),
		       "%s", record);
		if (print)
			ksft_print_msg("kernel: %s\n", strchr(record, ';') + 1);
		count++;
	}
	return count;
}

void bench_run(const struct bench_case *cases, size_t count,
	       bool may_log_errors)
{
	const char *only = getenv("CASE");

	ksft_print_header();
	ksft_set_plan(only && *only ? 1 : count);
	bench_init();

	for (size_t i = 0; i < count; i++) {
		if (only && *only && strcmp(only, cases[i].name) != 0)
			continue;

		cases[i].run();
		bench_remove();
		expect(!bench_warnings(!may_log_errors) || may_log_errors,
		       "the kernel logged warnings");
		ksft_test_result(!take_faults(), "%s\n", cases[i].name);
	}
	ksft_finished();
}

bool bench_has_pcm(int device, snd_pcm_stream_t direction)
{
	char path[32];

	snprintf(path, sizeof(path), "/dev/snd/pcmC%dD%d%c", card, device,
		 direction == PLAYBACK ? 'p' : 'c');
	return !access(path, F_OK);
}

int bench_open(snd_pcm_t **pcm, int device, snd_pcm_stream_t direction)
{
	char name[32];

	snprintf(name, sizeof(name), "hw:%d,%d", card, device);
	return snd_pcm_open(pcm, name, direction, SND_PCM_NONBLOCK);
}

int bench_prepare(snd_pcm_t *pcm, snd_pcm_format_t format,
		  unsigned int channels, unsigned int rate)
{
	return snd_pcm_set_params(pcm, format, SND_PCM_ACCESS_RW_INTERLEAVED,
				  channels, rate, 0, 50000);
}

struct limits bench_limits(snd_pcm_t *pcm, unsigned int channels)
{
	struct limits limits = { 0 };
	snd_pcm_hw_params_t *params;

	snd_pcm_hw_params_alloca(&params);
	if (snd_pcm_hw_params_any(pcm, params) < 0 ||
	    (channels &&
	     snd_pcm_hw_params_set_channels(pcm, params, channels) < 0))
		return limits;

	snd_pcm_hw_params_get_channels_max(params, &limits.channels);
	snd_pcm_hw_params_get_rate_min(params, &limits.min_rate, NULL);
	snd_pcm_hw_params_get_rate_max(params, &limits.max_rate, NULL);
	limits.wide = !snd_pcm_hw_params_test_format(pcm, params,
						     SND_PCM_FORMAT_S32_LE);
	return limits;
}

/* Returns NULL if there is none.  Valid until the next call. */
static snd_ctl_elem_info_t *find_control(const char *text,
					 snd_ctl_elem_value_t *value)
{
	static snd_ctl_elem_info_t *info;
	snd_ctl_elem_id_t *id;

	require(info || !snd_ctl_elem_info_malloc(&info), "memory");
	snd_ctl_elem_id_alloca(&id);
	require(!snd_ctl_ascii_elem_id_parse(id, text), text);

	snd_ctl_elem_info_clear(info);
	snd_ctl_elem_info_set_id(info, id);
	if (value)
		snd_ctl_elem_value_set_id(value, id);
	return snd_ctl_elem_info(ctl, info) ? NULL : info;
}

bool control_exists(const char *id)
{
	return find_control(id, NULL);
}

static bool is_enumerated(const snd_ctl_elem_info_t *info)
{
	return snd_ctl_elem_info_get_type(info) == SND_CTL_ELEM_TYPE_ENUMERATED;
}

long control_get(const char *id)
{
	snd_ctl_elem_value_t *value;
	snd_ctl_elem_info_t *info;

	snd_ctl_elem_value_alloca(&value);
	info = find_control(id, value);
	if (!expect(info && snd_ctl_elem_read(ctl, value) >= 0,
		    "cannot read %s", id))
		return -1;

	return is_enumerated(info) ?
		       snd_ctl_elem_value_get_enumerated(value, 0) :
		       snd_ctl_elem_value_get_integer(value, 0);
}

long control_max(const char *id)
{
	snd_ctl_elem_info_t *info = find_control(id, NULL);

	if (!info)
		return 0;
	return is_enumerated(info) ? snd_ctl_elem_info_get_items(info) - 1 :
				     snd_ctl_elem_info_get_max(info);
}

int control_set(const char *id, long number)
{
	snd_ctl_elem_value_t *value;
	snd_ctl_elem_info_t *info;

	snd_ctl_elem_value_alloca(&value);
	info = find_control(id, value);
	if (!expect(info, "there is no %s", id))
		return -ENOENT;

	for (unsigned int i = 0; i < snd_ctl_elem_info_get_count(info); i++) {
		if (is_enumerated(info))
			snd_ctl_elem_value_set_enumerated(value, i, number);
		else
			snd_ctl_elem_value_set_integer(value, i, number);
	}
	return snd_ctl_elem_write(ctl, value);
}

const char *control_item(const char *id, unsigned int item)
{
	snd_ctl_elem_info_t *info = find_control(id, NULL);

	if (!info)
		return "";

	snd_ctl_elem_info_set_item(info, item);
	snd_ctl_elem_info(ctl, info);
	return snd_ctl_elem_info_get_item_name(info);
}

void control_for_each(void (*function)(const char *id, const char *name,
				       void *data),
		      void *data)
{
	snd_ctl_elem_list_t *list;
	char id[32];

	snd_ctl_elem_list_alloca(&list);
	require(!snd_ctl_elem_list(ctl, list) &&
			!snd_ctl_elem_list_alloc_space(
				list, snd_ctl_elem_list_get_count(list) + 1) &&
			!snd_ctl_elem_list(ctl, list),
		"the list of controls");

	for (unsigned int i = 0; i < snd_ctl_elem_list_get_used(list); i++) {
		snprintf(id, sizeof(id), "numid=%u",
			 snd_ctl_elem_list_get_numid(list, i));
		function(id, snd_ctl_elem_list_get_name(list, i), data);
	}
	snd_ctl_elem_list_free_space(list);
}

bool control_await(const char *name)
{
	snd_ctl_event_t *event;

	snd_ctl_event_alloca(&event);
	while (snd_ctl_wait(ctl, PATIENCE_MS) > 0 &&
	       snd_ctl_read(ctl, event) > 0)
		if (!strcmp(snd_ctl_event_elem_get_name(event), name))
			return true;

	return expect(false, "no event came from \"%s\"", name);
}
