// SPDX-License-Identifier: MIT
/* Decodes a stream with libsndfile, which would rather have a whole file. */
#include <sndfile.h>
#include <stdio.h>

#include "cli/decoder/decode.h"
#include "common/decode/bytes.h"

#define PRETENDED_LENGTH (1LL << 40)
#define FRAMES_AT_ONCE 1024
#define FLAC_WIDTH_AT 20

static struct {
	sf_count_t position;
	/* Its library asks for more than it needs, and is content with less. */
	bool buffered;
	size_t wanted, got; /* bytes, in the latest read */
} input;

static sf_count_t get_length(void *context)
{
	return PRETENDED_LENGTH;
}

static sf_count_t tell(void *context)
{
	return input.position;
}

static sf_count_t seek(sf_count_t offset, int whence, void *context)
{
	if (whence == SEEK_CUR)
		offset += input.position;
	/* Libraries that cannot reach the end do without the length. */
	if (whence == SEEK_END || offset < 0 || offset > PRETENDED_LENGTH / 2)
		return -1;
	input.position = offset;
	return offset;
}

static sf_count_t read_bytes(void *data, sf_count_t size, void *context)
{
	input.wanted = size;
	input.got = input.buffered && size > 64 ?
			    input_read(input.position, data, size) :
			    input_read_all(input.position, data, size);
	input.position += (sf_count_t)input.got;
	return (sf_count_t)input.got;
}

static enum drender_sample sample_for(int format)
{
	switch (format & SF_FORMAT_SUBMASK) {
	case SF_FORMAT_PCM_24:
	case SF_FORMAT_PCM_32:
	case SF_FORMAT_DWVW_24:
	case SF_FORMAT_ALAC_20:
	case SF_FORMAT_ALAC_24:
	case SF_FORMAT_ALAC_32:
		return DRENDER_S32_LE;
	case SF_FORMAT_FLOAT:
	case SF_FORMAT_DOUBLE:
	case SF_FORMAT_VORBIS:
	case SF_FORMAT_OPUS:
	case SF_FORMAT_MPEG_LAYER_II:
	case SF_FORMAT_MPEG_LAYER_III:
		return DRENDER_F32_LE;
	default:
		return DRENDER_S16_LE;
	}
}

union samples {
	short s16[FRAMES_AT_ONCE * DRENDER_MAX_CHANNELS];
	int s32[FRAMES_AT_ONCE * DRENDER_MAX_CHANNELS];
	float f32[FRAMES_AT_ONCE * DRENDER_MAX_CHANNELS];
};

/* Returns bytes. */
static size_t decode(SNDFILE *file, const SF_INFO *info, union samples *samples,
		     sf_count_t frames)
{
	enum drender_sample sample = sample_for(info->format);
	sf_count_t count = frames * info->channels;

	if (sample == DRENDER_S16_LE)
		return sf_read_short(file, samples->s16, count) * sizeof(short);
	if (sample == DRENDER_S32_LE)
		return sf_read_int(file, samples->s32, count) * sizeof(int);
	return sf_read_float(file, samples->f32, count) * sizeof(float);
}

/*
 * libsndfile's own codecs, such as ADPCM, go on decoding their last block for
 * ever if the input is shorter than its header said.  So take a frame at a time,
 * and only as much of a short block as had arrived.
 */
static void decode_blocks(SNDFILE *file, const SF_INFO *info)
{
	static union samples samples;
	sf_count_t block_end = input.position;
	size_t in_block = 0, limit = SIZE_MAX, size;

	while ((size = decode(file, info, &samples, 1))) {
		bool is_short = input.got < input.wanted;

		if (limit == SIZE_MAX && is_short)
			limit = in_block * input.got / input.wanted;
		if (input.position != block_end)
			in_block = 0;
		block_end = input.position;
		if (in_block++ >= limit)
			break;
		output_write(&samples, size);
	}
}

/*
 * libsndfile opens FLAC of 8, 16 or 24 bits only, but scales each frame by the
 * width that the frame gives for itself, which may also be 12, 20 or 32.  So the
 * stream's header is made to say 24.
 */
static void disguise_flac_width(void)
{
	uint8_t field[2];
	unsigned int bits;

	if (input_read_all(FLAC_WIDTH_AT, field, 2) != 2)
		return;
	bits = (get_be(field, 2) >> 4 & 31) + 1;
	if (bits != 12 && bits != 20 && bits != 32)
		return;
	put_number(field, 2, true, (get_be(field, 2) & ~0x1f0) | 23 << 4);
	input_amend(FLAC_WIDTH_AT, field, 2);
}

void decode_with_sndfile(void)
{
	SF_VIRTUAL_IO io = { get_length, seek, read_bytes, NULL, tell };
	static union samples samples;
	SF_INFO info = { 0 };
	uint8_t start[4] = { 0 };
	bool any = false;
	SNDFILE *file;
	size_t size;

	input_read_all(0, start, sizeof(start));
	input.buffered = is_id(start, "fLaC") || is_id(start, "OggS");
	if (is_id(start, "fLaC"))
		disguise_flac_width();
	file = sf_open_virtual(&io, SFM_READ, &info, NULL);
	if (!file)
		output_fail("%s", sf_strerror(NULL));
	/* Opus is always 48 kHz inside; the rate in its header is only a note. */
	if ((info.format & SF_FORMAT_SUBMASK) == SF_FORMAT_OPUS) {
		sf_command(file, SFC_SET_ORIGINAL_SAMPLERATE, &(int){ 48000 },
			   sizeof(int));
		sf_command(file, SFC_GET_CURRENT_SF_INFO, &info, sizeof(info));
	}
	output_set_format(sample_for(info.format), info.samplerate,
			  info.channels);

	/* As when the writer means to come back and fill the length in. */
	if (!info.frames && input_read(input.position, start, 1))
		output_fail(
			"its header says that it is empty: use WAV instead");
	if (!input.buffered && start[0] != 0xff) {
		input.got = input.wanted;
		decode_blocks(file, &info);
		return;
	}
	for (sf_count_t left = info.frames; left > 0; left -= FRAMES_AT_ONCE) {
		size = decode(file, &info, &samples,
			      min64(left, FRAMES_AT_ONCE));
		if (!size)
			break;
		output_write(&samples, size);
		any = true;
	}
	/* A file that is merely cut short has played what it had. */
	if (sf_error(file) && (input.got || !any))
		output_fail("%s", sf_strerror(file));
}
