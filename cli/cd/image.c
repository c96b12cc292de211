// SPDX-License-Identifier: GPL-3.0-or-later
/* A disc made of the files that a cue sheet names. */
#include <dirent.h>
#include <iconv.h>
#include <sys/stat.h>

#include "cli/cd/cue.h"
#include "cli/cd/disc.h"
#include "common/file.h"
#include "common/text.h"

#define MAX_SHEET_BYTES (1 << 20)

struct image {
	struct disc disc;
	struct cue cue;
	char *text;
	int fds[CUE_MAX_FILES];
	unsigned int open_count;
};

static const char *base_name(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

/* Finds a file in the same folder, in any letter case if need be. */
static bool find_beside(char *path, const char *neighbour, const char *name)
{
	int folder = base_name(neighbour) - neighbour;
	struct dirent *entry;
	bool found = false;
	DIR *listing;

	snprintf(path, PATH_MAX, "%.*s%s", *name == '/' ? 0 : folder, neighbour,
		 name);
	if (!access(path, F_OK))
		return true;
	snprintf(path, PATH_MAX, "%.*s.", folder, neighbour);
	listing = opendir(path);
	if (!listing)
		return false;
	while (!found && (entry = readdir(listing))) {
		found = !strcasecmp(entry->d_name, base_name(name));
		snprintf(path, PATH_MAX, "%.*s%s", folder, neighbour,
			 entry->d_name);
	}
	closedir(listing);
	return found;
}

static bool find_namesake(char *path, const char *neighbour,
			  const char *extension)
{
	const char *base = base_name(neighbour);
	const char *dot = strrchr(base, '.') ?: strchr(base, '\0');
	char name[NAME_MAX + 8];

	snprintf(name, sizeof(name), "%.*s%s", (int)(dot - base), base,
		 extension);
	return find_beside(path, neighbour, name);
}

/* People rename an image and its sheet together, and leave the name inside. */
static bool find_file(char *path, const char *sheet, const struct cue *cue,
		      const struct cue_file *file)
{
	const char *backslash = strrchr(file->name, '\\');

	if (find_beside(path, sheet, backslash ? backslash + 1 : file->name))
		return true;
	if (cue->file_count > 1)
		return false;
	if (file->type == CUE_WAVE)
		return find_namesake(path, sheet, ".wav");
	return find_namesake(path, sheet, ".bin") ||
	       find_namesake(path, sheet, ".img");
}

static bool is_cd_format(const uint8_t *format)
{
	uint32_t tag = get_le(format, 2);

	return (tag == 1 || tag == 0xfffe) && get_le(format + 2, 2) == 2 &&
	       get_le(format + 4, 4) == CD_RATE && get_le(format + 14, 2) == 16;
}

static int find_wave_data(int fd, struct cue_file *file)
{
	uint8_t chunk[24] = { 0 };
	bool format_fits = false;
	uint64_t at = 12;

	if (pread(fd, chunk, 12, 0) != 12 || memcmp(chunk, "RIFF", 4) != 0 ||
	    memcmp(chunk + 8, "WAVE", 4) != 0)
		return failed(-EBADMSG, "%s is not a WAV file",
			      QUOTED(file->name));
	while (pread(fd, chunk, sizeof(chunk), at) >= 8) {
		uint64_t size = get_le(chunk + 4, 4);

		at += 8;
		if (!memcmp(chunk, "fmt ", 4))
			format_fits = is_cd_format(chunk + 8);
		if (!memcmp(chunk, "data", 4) && format_fits) {
			if (at + size > file->bytes)
				return failed(-EBADMSG, "%s is truncated",
					      QUOTED(file->name));
			file->start = at;
			file->bytes = size;
			return 0;
		}
		at += size + size % 2;
	}
	return failed(-EBADMSG, "%s has no 16-bit stereo sound at 44100 Hz",
		      QUOTED(file->name));
}

static int open_next_file(struct image *image, const char *sheet)
{
	struct cue_file *file = &image->cue.files[image->open_count];
	char path[PATH_MAX];
	struct stat status;
	int fd;

	if (!find_file(path, sheet, &image->cue, file))
		return failed(-ENOENT, "cannot find its image, %s",
			      QUOTED(file->name));
	fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0)
		return failed(-errno, "%s: %m", QUOTED(base_name(path)));
	image->fds[image->open_count++] = fd;
	if (fstat(fd, &status) || !S_ISREG(status.st_mode))
		return failed(-EBADMSG, "its image, %s, is not a file",
			      QUOTED(file->name));
	file->bytes = status.st_size;
	return file->type == CUE_WAVE ? find_wave_data(fd, file) : 0;
}

static int read_extent(const struct image *image,
		       const struct cue_extent *extent, uint32_t first,
		       uint8_t *data, size_t size)
{
	uint64_t offset = extent->offset + (uint64_t)(first - extent->start) *
						   DRENDER_CD_BLOCK_BYTES;
	const struct cue_file *file = &image->cue.files[extent->file];
	/* A WAV file may end part of the way through a block. */
	ssize_t wanted = clamp64(file->bytes - offset, 0, size);

	if (pread(image->fds[extent->file], data, wanted,
		  file->start + offset) != wanted)
		return failed(-EIO, "cannot read block %u from %s", first,
			      QUOTED(file->name));
	for (ssize_t i = 0; file->type == CUE_MOTOROLA && i + 1 < wanted;
	     i += 2) {
		uint8_t high = data[i];

		data[i] = data[i + 1];
		data[i + 1] = high;
	}
	return 0;
}

static int image_read(struct disc *disc, uint32_t start, uint32_t blocks,
		      uint8_t *data)
{
	const struct image *image = container_of(disc, struct image, disc);
	int err = 0;

	memset(data, 0, (size_t)blocks * DRENDER_CD_BLOCK_BYTES);
	for (unsigned int i = 0; !err && i < image->cue.extent_count; i++) {
		const struct cue_extent *extent = &image->cue.extents[i];
		int64_t first = max64(start, extent->start);
		int64_t end = min64(start + blocks,
				    extent->start + extent->blocks);

		if (first < end && extent->file != CUE_SILENCE)
			err = read_extent(
				image, extent, first,
				data + (first - start) * DRENDER_CD_BLOCK_BYTES,
				(end - first) * DRENDER_CD_BLOCK_BYTES);
	}
	return err;
}

static void image_close(struct disc *disc)
{
	struct image *image = container_of(disc, struct image, disc);

	while (image->open_count)
		close(image->fds[--image->open_count]);
	free(image->text);
	free(image);
}

/* As Windows saves "Unicode".  Returns the new size, which may be the same. */
static ssize_t convert_utf16(char **text, ssize_t size)
{
	size_t left = size, room = 2 * left;
	char *from = *text, *converted, *to;
	iconv_t converter;

	if (strncmp(from, "\xff\xfe", 2) != 0 &&
	    strncmp(from, "\xfe\xff", 2) != 0)
		return size;
	converter = iconv_open("UTF-8", "UTF-16");
	if ((intptr_t)converter == -1)
		return size;
	converted = calloc(1, room + 1);
	to = converted;
	if (converted && !iconv(converter, &from, &left, &to, &room)) {
		free(*text);
		*text = converted;
		size = to - converted;
	} else {
		free(converted);
	}
	iconv_close(converter);
	return size;
}

static int load(struct image *image, const char *sheet)
{
	ssize_t size = file_read(sheet, MAX_SHEET_BYTES, &image->text);
	int err;

	if (image->text)
		size = convert_utf16(&image->text, size);
	if (size == -EFBIG || (image->text && memchr(image->text, 0, size)))
		return failed(-EBADMSG,
			      "it is not a cue sheet, and has none beside it");
	if (!image->text)
		return failed(size, "%s", strerror(-size));
	err = cue_parse(&image->cue, image->text);
	while (!err && image->open_count < image->cue.file_count)
		err = open_next_file(image, sheet);
	return err ?: cue_lay_out(&image->cue);
}

int image_open(struct disc **disc, const char *path)
{
	const char *extension = strrchr(base_name(path), '.') ?: "";
	char sheet[PATH_MAX];
	struct image *image;
	struct stat status;
	int err;

	if (stat(path, &status))
		return failed(-errno, "%s: %m", QUOTED(path));
	if (!S_ISREG(status.st_mode))
		return failed(-ENODEV, "%s is neither a CD drive nor an image",
			      QUOTED(path));
	if (text_is_one_of(extension, ".cue") ||
	    !find_namesake(sheet, path, ".cue"))
		strscpy(sheet, path, sizeof(sheet));
	image = calloc(1, sizeof(*image));
	if (!image)
		return failed(-ENOMEM, "no memory for a cue sheet");
	err = load(image, sheet);
	if (err) {
		image_close(&image->disc);
		return failed(err, "%s: %s", QUOTED(base_name(sheet)),
			      drender_last_error());
	}
	image->disc.contents = image->cue.contents;
	image->disc.read = image_read;
	image->disc.close = image_close;
	*disc = &image->disc;
	return 0;
}
