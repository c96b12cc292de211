// SPDX-License-Identifier: MIT
/* Loading a sub-driver, choosing its mode, and allocating its audio. */
#include <errno.h>
#include <stdlib.h>

#include "daemon/controllers/ahi/ahi.h"

#define PASSES_PER_SECOND 100
#define BEST_SCORE 31

static IPTR mode_attribute(struct ahi_controller *ahi,
			   const struct TagItem *mode, Tag attribute,
			   LONG argument)
{
	struct ahi_audio unallocated;

	ahi_audio_init(&unallocated, (struct ahi_mode){ &ahi->driver, mode },
		       NULL);
	return ahi_attribute(&unallocated, attribute, argument);
}

static bool is_allowed(struct ahi_controller *ahi, const struct TagItem *mode)
{
	return ahi->chosen_id == AHI_DEFAULT_ID ||
	       ahi->chosen_id == ahi_mode_id(mode);
}

static int score(struct ahi_controller *ahi, const struct TagItem *mode,
		 enum direction direction, const struct drender_format *wanted)
{
	struct drender_format sample = { wanted->sample, .channels = 1 };
	bool wide = !wanted->sample || drender_frame_bytes(&sample) > 2;
	bool records = (ULONG)mode_attribute(ahi, mode, AHIDB_Record, 0);

	return 16 * (records || direction == PLAYBACK) +
	       8 * ahi_mode_has(mode, AHIDB_Stereo) +
	       4 * !ahi_mode_has(mode, AHIDB_MultiChannel) +
	       2 * (ahi_mode_has(mode, AHIDB_HiFi) == wide) + records;
}

static struct ahi_audio *allocate(struct ahi_controller *ahi,
				  const struct TagItem *mode, uint32_t rate)
{
	ULONG sides = ahi_mode_has(mode, AHIDB_Stereo) ? 2 : 1;
	const struct TagItem tags[] = {
		{ AHIA_MixFreq, rate },
		{ AHIA_Channels, sides },
		{ AHIA_Sounds, sides },
		{ AHIA_SoundFunc, (IPTR)&ahi->sound_func },
		{ AHIA_RecordFunc, (IPTR)&ahi->record_func },
		{ AHIA_PlayerFreq, PASSES_PER_SECOND },
		{ AHIA_MinPlayerFreq, PASSES_PER_SECOND },
		{ AHIA_MaxPlayerFreq, PASSES_PER_SECOND },
		{ TAG_DONE, 0 },
	};

	return ahi_audio_new((struct ahi_mode){ &ahi->driver, mode }, tags);
}

int ahi_acquire(struct ahi_controller *ahi, enum direction direction,
		const struct drender_format *wanted)
{
	const struct TagItem *const *modes = ahi->driver.Modes;

	if (ahi->audio)
		return 0;
	for (int level = BEST_SCORE; level >= 0; level--) {
		for (size_t i = 0; modes[i]; i++) {
			if (!is_allowed(ahi, modes[i]) ||
			    score(ahi, modes[i], direction, wanted) != level)
				continue;
			ahi->audio = allocate(ahi, modes[i], wanted->rate);
			if (ahi->audio) {
				ahi_restore_controls(ahi);
				return 0;
			}
		}
	}
	return failed(-EINVAL, "%s", drender_ahi_last_error());
}

void ahi_release(struct ahi_controller *ahi)
{
	if (!ahi->audio || ahi->in_use[PLAYBACK] || ahi->in_use[CAPTURE])
		return;
	AHI_FreeAudio(ahi_handle(ahi));
	ahi->audio = NULL;
}

static int open_direction(struct plugin *plugin, enum direction direction,
			  const struct drender_format *wanted)
{
	struct ahi_controller *ahi = to_ahi(plugin);
	int err;

	if (ahi->audio &&
	    !(ULONG)ahi_attribute(ahi->audio, AHIDB_FullDuplex, 0))
		return failed(-EBUSY, "the driver is half duplex, and is %s",
			      direction == PLAYBACK ? "recording" : "playing");
	err = ahi_acquire(ahi, direction, wanted);
	if (err)
		return err;
	ahi->in_use[direction] = true;
	return ahi_stream_open(ahi, direction);
}

static void close_direction(struct plugin *plugin, enum direction direction)
{
	struct ahi_controller *ahi = to_ahi(plugin);

	if (ahi->in_use[direction])
		ahi_stream_close(ahi, direction);
	ahi->in_use[direction] = false;
	ahi_release(ahi);
}

static void add_rate(struct plugin *plugin, uint32_t rate)
{
	size_t at = 0;

	while (at < plugin->rate_count && plugin->rates[at] < rate)
		at++;
	if (rate < DRENDER_MIN_RATE || rate > DRENDER_MAX_RATE ||
	    plugin->rate_count == PLUGIN_MAX_RATES || plugin->rates[at] == rate)
		return;
	memmove(&plugin->rates[at + 1], &plugin->rates[at],
		(plugin->rate_count++ - at) * sizeof(rate));
	plugin->rates[at] = rate;
}

static void survey_mode(struct ahi_controller *ahi, const struct TagItem *mode)
{
	LONG rates = (LONG)mode_attribute(ahi, mode, AHIDB_Frequencies, 0);

	ahi->plugin.controller.flags |= DRENDER_DEVICE_PLAYS;
	if ((ULONG)mode_attribute(ahi, mode, AHIDB_Record, 0))
		ahi->plugin.controller.flags |= DRENDER_DEVICE_RECORDS;
	for (LONG i = 0; i < rates && i < PLUGIN_MAX_RATES; i++)
		add_rate(&ahi->plugin,
			 mode_attribute(ahi, mode, AHIDB_Frequency, i));
}

static int parse_options(struct ahi_controller *ahi, const char *options)
{
	static const char key[] = "mode=";
	unsigned long long id = 0;
	char *end = NULL;

	if (!*options)
		return 0;
	if (!strncmp(options, key, strlen(key)))
		id = strtoull(options + strlen(key), &end, 0);
	if (!id || id > UINT32_MAX || *end)
		return failed(
			-EINVAL,
			"the only option is mode=ID, such as mode=0x00020004");
	ahi->chosen_id = id;
	return 0;
}

static int attach(struct plugin *plugin, const char *options)
{
	struct ahi_controller *ahi = to_ahi(plugin);
	int err = parse_options(ahi, options);

	if (err)
		return err;
	if (!ahi_driver_bind(&ahi->driver, plugin->object, plugin->path))
		return failed(-EINVAL, "%s", drender_ahi_last_error());
	ahi_stream_init_hooks(ahi);

	for (size_t i = 0; ahi->driver.Modes[i]; i++)
		if (is_allowed(ahi, ahi->driver.Modes[i]))
			survey_mode(ahi, ahi->driver.Modes[i]);
	if (!plugin->controller.flags)
		return failed(
			-EINVAL,
			"the driver has no mode 0x%08x; its first is 0x%08x",
			ahi->chosen_id, ahi_mode_id(ahi->driver.Modes[0]));
	return 0;
}

static const struct plugin_ops ahi_ops = {
	.kind = "ahi",
	.size = sizeof(struct ahi_controller),
	.attach = attach,
	.open = open_direction,
	.start = ahi_stream_start,
	.close = close_direction,
	.mixer_get = ahi_controls_get,
	.mixer_set = ahi_controls_set,
};

int ahi_controller_new(const char *path, struct controller **controller)
{
	return plugin_new(&ahi_ops, path, controller);
}
