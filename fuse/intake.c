// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdlib.h>

#include "common/error.h"
#include "fuse/intake.h"

#define ZEROS_AT_ONCE (32 << 10)

struct delayed_write {
	struct list_head link;
	off_t hole; /* zeros before the data */
	size_t size;
	uint8_t data[];
};

void intake_init(struct intake *intake)
{
	list_init(&intake->delayed);
}

static void drop_write(struct intake *intake, struct delayed_write *write)
{
	intake->delayed_bytes -= sizeof(*write) + write->size;
	list_del(&write->link);
	free(write);
}

void intake_release(struct intake *intake)
{
	struct delayed_write *write, *next;

	list_for_each_entry_safe(write, next, &intake->delayed, link)
		drop_write(intake, write);
	source_release(&intake->source);
}

void intake_reset(struct intake *intake, const struct drender_format *raw,
		  enum detection detection)
{
	intake_release(intake);
	source_reset(&intake->source, raw, detection);
}

int intake_write(struct intake *intake, const void *data, size_t size,
		 off_t offset)
{
	off_t hole = offset - intake->end;
	struct delayed_write *write;

	if (offset + (off_t)size <= intake->end)
		return 0;
	intake->end = offset + (off_t)size;
	if (hole < 0) {
		data = (const uint8_t *)data - hole;
		size += hole;
		hole = 0;
	}
	if (!hole && list_empty(&intake->delayed))
		return source_put(&intake->source, data, size);

	write = malloc(sizeof(*write) + size);
	if (!write)
		return failed(-ENOMEM, "no memory for %zu bytes of sound",
			      size);
	write->hole = hole;
	write->size = size;
	memcpy(write->data, data, size);
	list_add_tail(&write->link, &intake->delayed);
	intake->delayed_bytes += sizeof(*write) + size;
	return 0;
}

int intake_refill(struct intake *intake)
{
	struct delayed_write *write;
	int err;

	if (list_empty(&intake->delayed))
		return 0;
	write = list_first_entry(&intake->delayed, struct delayed_write, link);
	if (write->hole) {
		off_t zeros = min64(write->hole, ZEROS_AT_ONCE);

		write->hole -= zeros;
		err = source_put(&intake->source, NULL, zeros);
	} else {
		err = source_put(&intake->source, write->data, write->size);
		drop_write(intake, write);
	}
	return err ?: 1;
}
