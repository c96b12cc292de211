// SPDX-License-Identifier: MIT
/* The text files.  Each is written out anew when it is read from its start. */
#include <errno.h>
#include <stdlib.h>

#include "common/error.h"
#include "common/text.h"
#include "fuse/file.h"
#include "fuse/report.h"

/* As much as the daemon takes at once, or prints. */
#define MAX_CONTROL_TEXT (64 << 10)

typedef int text_printer(FILE *out, struct file *file);

struct text {
	text_printer *print;
	struct drender *daemon;
	char *content;
	size_t size;
	bool fresh; /* it has not been read yet */
	char *unfinished; /* control text that no newline has ended yet */
	size_t unfinished_size;
	uint64_t writer; /* of that text, as in struct write_request */
	bool discarding; /* the rest of a line that was too long */
};

static int connect_as_caller(struct file *file)
{
	struct text *text = file->state;

	return text->daemon ?
		       0 :
		       drender_connect(&text->daemon, &file->caller.user);
}

static void print_quoted(FILE *out, const char *key, const char *value)
{
	char escaped[4 * DRENDER_NAME_SIZE];

	fprintf(out, " %s=\"%s\"", key,
		text_escape(escaped, sizeof(escaped), value));
}

static void print_format(FILE *out, const struct drender_format *format)
{
	if (drender_sample_name(format->sample))
		fprintf(out, " format=%s rate=%u channels=%u",
			drender_sample_name(format->sample), format->rate,
			format->channels);
}

static void print_stream(FILE *out, const struct drender_stream_info *info)
{
	static const char *const states[] = { "idle", "running", "paused",
					      "no-device", "stopped" };
	bool reads = info->flags & (DRENDER_CAPTURE | DRENDER_MONITOR);

	fprintf(out, "stream %u", info->id);
	print_quoted(out, "name", info->name);
	print_quoted(out, "process", info->process);
	fprintf(out, " pid=%u uid=%u kind=%s state=%s", info->pid, info->uid,
		info->flags & DRENDER_MONITOR ? "monitor" :
		reads			      ? "capture" :
						"play",
		info->state < ARRAY_SIZE(states) ? states[info->state] :
						   "unknown");
	print_format(out, &info->format);
	fprintf(out, " queued=%ums queue=%ums volume=%gdB %s=%u",
		info->queued_ms, info->queue_ms, info->volume_db,
		reads ? "overruns" : "underruns", info->underruns);
	if (reads)
		fprintf(out, " lost=%llu", (unsigned long long)info->lost);
	print_quoted(out, "device", info->device);
	fputc('\n', out);
}

/* It never fails: this is where people look to see why other things do. */
static int print_status(FILE *out, struct file *file)
{
	struct drender_stream_info info = { .size = sizeof(info) };
	struct text *text = file->state;
	int result = connect_as_caller(file);

	while (result >= 0 &&
	       (result = drender_next_stream(text->daemon, &info)) > 0)
		print_stream(out, &info);
	if (result < 0)
		fprintf(out, "error: %s\n", drender_last_error());
	report_print(out, &file->caller);
	return 0;
}

static int print_devices(FILE *out, struct file *file)
{
	static const char *const flags[] = {
		"plays", "records", "default-output", "default-input", "open",
		"usb",	 "hdmi"
	};
	struct drender_device_info info = { .size = sizeof(info) };
	struct text *text = file->state;
	int result = connect_as_caller(file);

	for (unsigned int i = 0; result >= 0; i++) {
		result = drender_get_device(text->daemon, i, &info);
		if (result <= 0)
			break;
		fputs(text_escape((char[DRENDER_NAME_SIZE]){ 0 },
				  DRENDER_NAME_SIZE, info.id),
		      out);
		print_quoted(out, "name", info.name);
		for (size_t bit = 0; bit < ARRAY_SIZE(flags); bit++)
			if (info.flags & BIT(bit))
				fprintf(out, " %s", flags[bit]);
		if (info.alsa_card >= 0)
			fprintf(out, " alsa=hw:%d,%d", info.alsa_card,
				info.alsa_device);
		print_format(out, &info.format);
		fputc('\n', out);
	}
	return result;
}

static int print_control(FILE *out, struct file *file)
{
	struct text *text = file->state;
	char *lines = NULL;
	int err = connect_as_caller(file) ?:
			  drender_describe(text->daemon, &lines);

	if (err < 0)
		return err;
	fputs(lines, out);
	free(lines);
	return 0;
}

/* For the sleep hook, which must freeze these while they can still be answered. */
static int print_callers(FILE *out, struct file *file)
{
	const struct file *other;

	if (!caller_is_trusted(&file->caller))
		return failed(-EACCES,
			      "only root and the mount's owner may read this");
	list_for_each_entry(other, &open_files, link) {
		if (!other->player && !other->recorder)
			continue;
		for (size_t i = 0;
		     i < FILE_RECENT_CALLERS && other->recent_callers[i]; i++)
			fprintf(out, "%d\n", other->recent_callers[i]);
	}
	return 0;
}

static int refresh(struct file *file)
{
	struct text *text = file->state;
	FILE *out;
	int err;

	free(text->content);
	text->content = NULL;
	text->size = 0;
	out = open_memstream(&text->content, &text->size);
	if (!out)
		return failed(-ENOMEM, "no memory for the text");
	err = text->print(out, file);
	if (fclose(out) && !err)
		err = failed(-ENOMEM, "no memory for the text");
	return err;
}

static int text_open(struct file *file)
{
	static text_printer *const printers[] = {
		[FILE_CTL] = print_control,
		[FILE_STATUS] = print_status,
		[FILE_DEVICES] = print_devices,
		[FILE_CALLERS] = print_callers,
	};
	struct text *text = calloc(1, sizeof(*text));

	if (!text)
		return failed(-ENOMEM, "no memory for the text");
	file->state = text;
	text->print = printers[file->node->kind];
	if ((file->flags & O_ACCMODE) != O_RDONLY)
		return connect_as_caller(file);
	text->fresh = true;
	return refresh(file);
}

static int text_read(struct file *file, fuse_req_t req, size_t size,
		     off_t offset)
{
	struct text *text = file->state;
	int err = text->content && (offset || text->fresh) ? 0 : refresh(file);

	if (err)
		return file_report(file, err);
	text->fresh = false;
	offset = min64(offset, (off_t)text->size);
	fuse_reply_buf(req, text->content + offset,
		       min64((int64_t)size, (off_t)text->size - offset));
	return 0;
}

static void text_release(struct file *file)
{
	struct text *text = file->state;

	if (!text)
		return;
	if (text->daemon)
		drender_disconnect(text->daemon);
	free(text->content);
	free(text->unfinished);
	free(text);
}

/* Carries out the first size bytes of what has been written. */
static int run_control(struct file *file, size_t size)
{
	struct text *text = file->state;
	int err;

	if (!size)
		return 0;
	err = drender_control(text->daemon, text->unfinished, size);
	text->unfinished_size = err < 0 ? 0 : text->unfinished_size - size;
	memmove(text->unfinished, text->unfinished + size,
		text->unfinished_size);
	return err < 0 ? file_report(file, err) : 0;
}

/* UTF-16 has zero bytes, and cannot be cut at a byte: it waits for close(). */
static size_t whole_lines_size(const struct text *text)
{
	const char *newline = memrchr(text->unfinished, '\n',
				      text->unfinished_size);

	if (!newline || memchr(text->unfinished, '\0', text->unfinished_size))
		return 0;
	return newline + 1 - text->unfinished;
}

static int ctl_write(struct file *file, fuse_req_t req,
		     const struct write_request *write)
{
	struct text *text = file->state;
	const char *data = write->data, *end = data + write->size, *newline;
	int err;

	if (text->discarding) {
		newline = memchr(data, '\n', write->size);
		data = newline ? newline + 1 : end;
	}
	/* After an error, the rest of a line must not pass for a whole one. */
	text->discarding = end[-1] != '\n';
	if (!text->unfinished)
		text->unfinished = malloc(MAX_CONTROL_TEXT);
	if (!text->unfinished)
		return -ENOMEM;
	if (text->unfinished_size + (end - data) > MAX_CONTROL_TEXT) {
		text->unfinished_size = 0;
		return file_report(
			file,
			failed(-EMSGSIZE,
			       "write at most %d bytes of control lines at once",
			       MAX_CONTROL_TEXT));
	}
	memcpy(text->unfinished + text->unfinished_size, data, end - data);
	text->unfinished_size += end - data;
	text->writer = write->owner;
	err = run_control(file, whole_lines_size(text));
	if (err)
		return err;
	text->discarding &= data == end;
	fuse_reply_write(req, write->size);
	return 0;
}

/* The last line needs no newline, but only its writer's close() ends it. */
static int ctl_flush(struct file *file, fuse_req_t req, uint64_t owner)
{
	struct text *text = file->state;
	size_t size = owner == text->writer ? text->unfinished_size : 0;

	fuse_reply_err(req, -run_control(file, size));
	return 0;
}

const struct file_ops text_ops = {
	.seekable = true,
	.open = text_open,
	.read = text_read,
	.write = ctl_write,
	.flush = ctl_flush,
	.release = text_release,
};
