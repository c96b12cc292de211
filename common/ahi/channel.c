// SPDX-License-Identifier: MIT
/*
 * One channel of the software mixer.  It plays its current setting; when the
 * range ends, the next setting becomes current and is kept, so everything loops.
 */
#include "common/ahi/mixer.h"

static bool is_running(const struct ahi_channel *channel)
{
	return channel->current.range.data && channel->current.step;
}

static bool is_at_end(const struct ahi_channel *channel)
{
	return channel->done >> 16 >= channel->current.range.frames;
}

static void copy_parts(struct ahi_setting *to, const struct ahi_setting *from,
		       unsigned int changes)
{
	if (changes & AHI_CHANGE_RANGE)
		to->range = from->range;
	if (changes & AHI_CHANGE_STEP)
		to->step = from->step;
	if (changes & AHI_CHANGE_GAINS) {
		to->left = from->left;
		to->right = from->right;
	}
}

static void change_now(struct ahi_channel *channel,
		       const struct ahi_setting *setting, unsigned int changes)
{
	copy_parts(&channel->current, setting, changes);
	channel->delayed_changes &= ~changes;
	if (changes & AHI_CHANGE_RANGE) {
		channel->done = 0;
		channel->last_level = 0;
		memset(channel->before, 0, sizeof(channel->before));
		/* A SoundFunc that restarts its channel must not spin. */
		channel->announce = setting->range.data && !channel->announcing;
	}
}

static void end_delay(struct ahi_channel *channel)
{
	change_now(channel, &channel->delayed, channel->delayed_changes);
}

void ahi_channel_change(struct ahi_audio *audio, UWORD number,
			const struct ahi_setting *setting, unsigned int changes,
			ULONG flags)
{
	struct ahi_channel *channel = &audio->mixer->channels[number];
	ULONG patience = audio->ctrl.ahiac_AntiClickSamples;

	copy_parts(&channel->next, setting, changes);
	if (!(flags & AHISF_IMM))
		return;

	if (patience && !(flags & AHISF_NODELAY) && is_running(channel)) {
		if (!channel->delayed_changes)
			channel->patience = patience;
		copy_parts(&channel->delayed, setting, changes);
		channel->delayed_changes |= changes;
		return;
	}
	change_now(channel, setting, changes);
	if (!is_running(channel))
		end_delay(channel);
}

ULONG ahi_channel_offset(const struct ahi_channel *channel)
{
	const struct ahi_range *range = &channel->current.range;
	int64_t place = min64(channel->done >> 16, range->frames - 1);

	return range->data ? range->first + range->direction * place : 0;
}

/* A mono frame comes back as a pair. */
static void read_frame(const struct ahi_range *range, int64_t place,
		       double *frame)
{
	size_t first = (range->first + range->direction * place) * range->lanes;

	frame[0] = ahi_read_sample(range->data, first, range->sample_bytes);
	frame[1] = frame[0];
	for (unsigned int lane = 1; lane < range->lanes; lane++)
		frame[lane] = ahi_read_sample(range->data, first + lane,
					      range->sample_bytes);
}

/* HiFi glides from the frame before to this one, so it is one frame late. */
static void interpolate(const struct ahi_channel *channel, double *frame)
{
	const struct ahi_range *range = &channel->current.range;
	double part = fixed_to_double((Fixed)(channel->done % FIXED_ONE));
	double before[AHI_MAX_LANES];

	memcpy(before, channel->before, sizeof(before));
	if (channel->done >= FIXED_ONE)
		read_frame(range, (channel->done >> 16) - 1, before);
	for (unsigned int lane = 0; lane < max64(range->lanes, 2); lane++)
		frame[lane] = before[lane] +
			      (frame[lane] - before[lane]) * part;
}

static void add_frame(const struct ahi_setting *setting, const double *frame,
		      double *sum, unsigned int lanes)
{
	unsigned int paired = 2;

	if (lanes == 1) {
		*sum += frame[0] * setting->left + frame[1] * setting->right;
		return;
	}
	if (lanes == AHI_MAX_LANES && setting->range.lanes == AHI_MAX_LANES) {
		double middle = (setting->left + setting->right) / 2;

		paired = 6;
		sum[6] += frame[6] * middle;
		sum[7] += frame[7] * middle;
	}
	for (unsigned int lane = 0; lane < paired; lane += 2) {
		sum[lane] += frame[lane] * setting->left;
		sum[lane + 1] += frame[lane + 1] * setting->right;
	}
}

static bool delay_is_over(struct ahi_channel *channel, double level)
{
	return !channel->patience-- || level == 0 ||
	       level * channel->last_level < 0;
}

/* What overshot the end counts as played, whichever way the next range runs. */
static void next_range(struct ahi_channel *channel)
{
	const struct ahi_range *range = &channel->current.range;

	if (channel->delayed_changes & AHI_CHANGE_RANGE) {
		end_delay(channel);
		return;
	}
	memset(channel->before, 0, sizeof(channel->before));
	read_frame(range, range->frames - 1, channel->before);
	channel->done -= range->frames * FIXED_ONE;
	channel->current = channel->next;
	channel->delayed_changes = 0;
	channel->announce = true;
}

/* Returns the frames mixed before the setting changed. */
static size_t mix_run(const struct ahi_mixer *mixer,
		      struct ahi_channel *channel, double *sum, size_t frames)
{
	double frame[AHI_MAX_LANES] = { 0 };
	size_t mixed;

	for (mixed = 0; mixed < frames && !is_at_end(channel); mixed++) {
		double level;

		read_frame(&channel->current.range, channel->done >> 16, frame);
		if (mixer->hifi)
			interpolate(channel, frame);
		level = frame[0] + frame[1];
		if (channel->delayed_changes && delay_is_over(channel, level)) {
			end_delay(channel);
			return mixed;
		}
		channel->last_level = level;
		add_frame(&channel->current, frame, sum + mixed * mixer->lanes,
			  mixer->lanes);
		channel->done += channel->current.step;
	}
	if (is_at_end(channel))
		next_range(channel);
	return mixed;
}

void ahi_channel_mix(struct ahi_audio *audio, UWORD number, double *sum,
		     size_t frames)
{
	struct ahi_mixer *mixer = audio->mixer;
	struct ahi_channel *channel = &mixer->channels[number];

	for (size_t mixed = 0; mixed < frames;) {
		if (channel->announce) {
			struct AHISoundMessage message = { number };

			channel->announce = false;
			channel->announcing = true;
			CallHookPkt(audio->sound_func.target, audio, &message);
			channel->announcing = false;
		}
		if (!is_running(channel))
			return;
		mixed += mix_run(mixer, channel, sum + mixed * mixer->lanes,
				 frames - mixed);
	}
}
