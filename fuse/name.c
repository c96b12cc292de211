// SPDX-License-Identifier: MIT
#include <errno.h>
#include <limits.h>
#include <strings.h>

#include "common/error.h"
#include "common/mounts.h"
#include "common/text.h"
#include "fuse/name.h"

#define KEYS "rate channels format volume latency device"
#define RAW_ENDINGS "raw pcm"
#define SOUND_ENDINGS \
	"wav aif aiff aifc au snd 8svx iff flac ogg oga opus mp3 mp2"

static const struct {
	const char *name;
	enum file_kind kind;
	bool takes_options;
} special[] = {
	{ "capture", FILE_CAPTURE, true },
	{ "capture.wav", FILE_CAPTURE, true },
	{ "monitor", FILE_MONITOR, true },
	{ "monitor.wav", FILE_MONITOR, true },
	{ "dsp", FILE_DSP, true },
	{ "ctl", FILE_CTL, false },
	{ "status", FILE_STATUS, false },
	{ "devices", FILE_DEVICES, false },
	{ ".callers", FILE_CALLERS, false },
	{ SUN_AUDIO_NAME, FILE_DSP, false },
};

const char *name_listed(size_t index)
{
	return index < ARRAY_SIZE(special) && special[index].name[0] != '.' ?
		       special[index].name :
		       NULL;
}

enum file_kind name_kind(const char *name)
{
	size_t length = strcspn(name, ",");

	for (size_t i = 0; i < ARRAY_SIZE(special); i++)
		if (length == strlen(special[i].name) &&
		    !strncasecmp(name, special[i].name, length) &&
		    (special[i].takes_options || !name[length]))
			return special[i].kind;
	return FILE_PLAY;
}

static char *trim(char *text)
{
	char *end;

	text += strspn(text, " ");
	end = text + strlen(text);
	while (end > text && end[-1] == ' ')
		*--end = '\0';
	return text;
}

/* Gives false unless the text is a number, and perhaps its unit. */
static bool parse_quantity(const char *text, const char *unit,
			   int64_t *thousandths)
{
	const char *rest = text_to_thousandths(text, thousandths);

	return rest && (!*rest || !strcasecmp(rest, unit));
}

static int set_option(struct name_options *options, const char *key,
		      const char *value)
{
	int64_t number;

	if (!strcasecmp(key, "volume")) {
		if (!parse_quantity(value, "dB", &number) || number < -200000 ||
		    number > 24000)
			return failed(
				-EINVAL,
				"bad volume '%s': use dB from -200 to 24, such as -6",
				QUOTED(value));
		options->volume_db = (float)number / 1000;
	} else if (!strcasecmp(key, "latency")) {
		if (!parse_quantity(value, "ms", &number) || number < 1000 ||
		    number > MAX_LATENCY_MS * 1000LL)
			return failed(-EINVAL,
				      "bad latency '%s': use ms from 1 to %d",
				      QUOTED(value), MAX_LATENCY_MS);
		options->latency_ms = number / 1000;
	} else if (!strcasecmp(key, "device")) {
		if (!*value ||
		    !strscpy(options->device, value, sizeof(options->device)))
			return failed(
				-EINVAL,
				"bad device '%s': use an ID from 'devices'",
				QUOTED(value));
	} else {
		return drender_format_set(&options->format, key, value);
	}
	return 0;
}

/* In "device=wav:out.wav", the ending belongs to the device's ID. */
static char *find_ending(char *name)
{
	char *dot = strrchr(name, '.');
	const char *id = strcasestr(strrchr(name, ',') ?: name, "=wav:");

	return id && strchr(id, '.') == dot ? NULL : dot;
}

int name_parse(const char *name, struct name_options *options)
{
	char copy[NAME_MAX + 1], *rest = copy, *ending, *value;
	const char *unknown = NULL;
	bool is_title = false;

	memset(options, 0, sizeof(*options));
	if (!strscpy(copy, name, sizeof(copy)))
		return failed(-ENAMETOOLONG, "the name is too long");
	options->wav = !strncasecmp(name + strcspn(name, ".,"), ".wav,", 5);
	/* Tools that choose a format by the ending need to be given one. */
	ending = find_ending(copy);
	if (ending &&
	    text_is_one_of(ending + 1, RAW_ENDINGS " " SOUND_ENDINGS)) {
		options->wav |= !strcasecmp(ending, ".wav");
		options->mpeg = text_is_one_of(ending + 1, "mp3 mp2");
		is_title = text_is_one_of(ending + 1, SOUND_ENDINGS);
		*ending = '\0';
	}

	while ((value = strsep(&rest, ","))) {
		const char *key = trim(strsep(&value, "="));
		int err;

		if (!value)
			continue;
		if (!text_is_one_of(key, KEYS)) {
			unknown = key;
			continue;
		}
		is_title = false;
		err = set_option(options, key, trim(value));
		if (err)
			return err;
	}
	/* "E=mc2.mp3" is a song, but "rat=8000" is a slip. */
	if (unknown && !is_title)
		return failed(
			-EINVAL,
			"unknown parameter '%s': use rate, channels, format, volume, latency or device",
			QUOTED(unknown));
	return 0;
}

void name_apply_format(const struct name_options *options,
		       struct drender_format *format)
{
	if (options->format.sample)
		format->sample = options->format.sample;
	if (options->format.rate)
		format->rate = options->format.rate;
	if (options->format.channels)
		format->channels = options->format.channels;
	memset(format->map, 0, sizeof(format->map));
}
