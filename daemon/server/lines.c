// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdlib.h>
#include <strings.h>

#include "common/error.h"
#include "common/text.h"
#include "daemon/server/lines.h"
#include "daemon/server/typed.h"

/* So "volume 100", "volume = 100" and "volume: 100" are all one. */
#define SEPARATORS " =:,;\"'"
#define MAX_WAIT_MS 3600000
#define MAX_LEAD_IN_MS 10000

/* DigitalRenderer's. */
const struct drender_settings default_settings = {
	.size = sizeof(default_settings),
	.raw = { .sample = DRENDER_S16_RL, .rate = 22050, .channels = 1 },
	.raw_rate = 22050,
	.raw_period_us = 45,
	.raw_buffers = 43,
	.raw_buffer_frames = 512,
	.volume = MAX_VOLUME,
	.sound_on = true,
	.linger_ms = 1000,
};

/* Gives "" at the end of the line. */
static const char *next_word(char **rest)
{
	char *word = *rest + strspn(*rest, SEPARATORS);

	*rest = word + strcspn(word, SEPARATORS);
	if (**rest)
		*(*rest)++ = '\0';
	return word;
}

static int parse_number(char **rest, const char *what, uint32_t low,
			uint32_t high, uint32_t *number)
{
	const char *word = next_word(rest);
	int64_t thousandths;
	const char *after = text_to_thousandths(word, &thousandths);

	if (!after || *after || thousandths % 1000 ||
	    thousandths / 1000 < low || thousandths / 1000 > high)
		return failed(-EINVAL,
			      "bad %s '%s': use a whole number from %u to %u",
			      what, QUOTED(word), low, high);
	*number = thousandths / 1000;
	return 0;
}

static int parse_switch(char **rest, const char *what, uint32_t *on)
{
	const char *word = next_word(rest);

	*on = text_is_one_of(word, "on yes true 1");
	if (*on || text_is_one_of(word, "off no false 0"))
		return 0;
	return failed(-EINVAL, "bad %s '%s': use on or off", what,
		      QUOTED(word));
}

static int parse_default(struct drender_settings *to, const char *key,
			 char **rest)
{
	const char *value;
	int err;

	if (!strcasecmp(key, "buffers"))
		return parse_number(rest, key, 1, 65536, &to->raw_buffers);
	if (!strcasecmp(key, "size"))
		return parse_number(rest, key, 1, 1 << 20,
				    &to->raw_buffer_frames);
	if (!strcasecmp(key, "period"))
		return parse_number(rest, key, 2, 1000, &to->raw_period_us);
	if (!text_is_one_of(key, "channels format rate"))
		return failed(
			-EINVAL,
			"unknown default '%s': use channels, format, rate, buffers, size or period",
			QUOTED(key));

	value = next_word(rest);
	if (strcasecmp(key, "rate") != 0)
		return drender_format_set(&to->raw, key, value);
	if (!strcmp(value, "0")) {
		to->raw_rate = 0;
		return 0;
	}
	err = drender_format_set(&to->raw, key, value);
	to->raw_rate = to->raw.rate;
	return err;
}

static int parse_defaults(struct script *script, char **rest)
{
	struct drender_settings *to = &script->settings;

	for (const char *key; *(key = next_word(rest));) {
		int err = parse_default(to, key, rest);

		if (err)
			return err;
	}
	if (!to->raw_rate)
		to->raw.rate = (1000000 + to->raw_period_us / 2) /
			       to->raw_period_us;
	return 0;
}

static int parse_volume(struct script *script, char **rest)
{
	return parse_number(rest, "volume", 1, MAX_VOLUME,
			    &script->settings.volume);
}

static int parse_sound(struct script *script, char **rest)
{
	return parse_switch(rest, "sound", &script->settings.sound_on);
}

static int parse_mono(struct script *script, char **rest)
{
	return parse_switch(rest, "mono", &script->settings.mono);
}

static int parse_speaker(struct script *script, char **rest)
{
	return parse_switch(rest, "speaker", (uint32_t *)&script->speaker_on);
}

static int parse_linger(struct script *script, char **rest)
{
	return parse_number(rest, "linger, in ms,", 0, MAX_WAIT_MS,
			    &script->settings.linger_ms);
}

static int parse_lead_in(struct script *script, char **rest)
{
	return parse_number(rest, "lead-in, in ms,", 0, MAX_LEAD_IN_MS,
			    &script->settings.lead_in_ms);
}

/* Takes the rest of the line, since a device's name may hold anything. */
static int parse_choice(char **rest, char choice[DRENDER_NAME_SIZE])
{
	char *name = *rest + strspn(*rest, SEPARATORS);
	size_t length = strlen(name);

	*rest = name + length;
	while (length && strchr(" ;\"'", name[length - 1]))
		name[--length] = '\0';
	if (!length)
		return failed(
			-EINVAL,
			"no device is named: use auto, or an ID from drender devices");
	if (text_is_one_of(name, "auto automatic default"))
		*name = '\0';
	if (!strcasecmp(name, INPUT_MONITOR))
		name = INPUT_MONITOR;
	if (!strscpy(choice, name, DRENDER_NAME_SIZE))
		return failed(
			-EINVAL,
			"the device's name is too long: use an ID from drender devices");
	return 0;
}

static int parse_device(struct script *script, char **rest)
{
	script->device_given = true;
	return parse_choice(rest, script->settings.device);
}

static int parse_input(struct script *script, char **rest)
{
	script->input_given = true;
	return parse_choice(rest, script->settings.input);
}

static int parse_decibels(char **rest, float *db)
{
	const char *word = next_word(rest);
	int64_t thousandths;
	const char *unit = text_to_thousandths(word, &thousandths);

	/* What follows a decimal comma is taken for a unit, and so refused. */
	if (unit && !*unit)
		unit = next_word(rest);
	if (!unit || (*unit && strcasecmp(unit, "dB") != 0) ||
	    thousandths > MAX_VOLUME_DB * 1000LL)
		return failed(
			-EINVAL,
			"bad stream volume '%s': use dB up to %d, such as -6.5",
			QUOTED(word), MAX_VOLUME_DB);
	*db = (float)thousandths / 1000;
	return 0;
}

static int parse_stream(struct script *script, char **rest)
{
	struct stream_order order = { .what = ORDER_VOLUME }, *orders;
	int err = parse_number(rest, "stream", 1, 1000000000, &order.stream);
	const char *verb = next_word(rest);

	if (err)
		return err;
	if (!strcasecmp(verb, "volume"))
		err = parse_decibels(rest, &order.volume_db);
	else if (!strcasecmp(verb, "pause"))
		order.what = ORDER_PAUSE;
	else if (text_is_one_of(verb, "resume play"))
		order.what = ORDER_RESUME;
	else if (!strcasecmp(verb, "stop"))
		order.what = ORDER_STOP;
	else
		err = failed(
			-EINVAL,
			"a stream cannot '%s': use volume, pause, resume or stop",
			QUOTED(verb));
	if (err)
		return err;

	orders = reallocarray(script->orders, script->order_count + 1,
			      sizeof(order));
	if (!orders)
		return failed(-ENOMEM, "drenderd is out of memory");
	orders[script->order_count++] = order;
	script->orders = orders;
	return 0;
}

static int parse_save(struct script *script, char **rest)
{
	script->save = true;
	return 0;
}

static int parse_version(struct script *script, char **rest)
{
	uint32_t version;
	int err = parse_number(rest, "version", 1, 1000000, &version);

	if (!err && version > SETTINGS_VERSION)
		return failed(
			-EINVAL,
			"version %u is from a newer DRender: upgrade this one",
			version);
	return err;
}

static const struct {
	const char *names;
	int (*parse)(struct script *script, char **rest);
	bool is_setting;
} keywords[] = {
	{ "version", parse_version, true },
	{ "defaults", parse_defaults, true },
	{ "volume", parse_volume, true },
	{ "sound audio", parse_sound, true },
	{ "mono", parse_mono, true },
	{ "device output", parse_device, true },
	{ "input", parse_input, true },
	{ "linger", parse_linger, true },
	{ "lead-in lead_in leadin", parse_lead_in, true },
	{ "speaker", parse_speaker, false },
	{ "stream", parse_stream, false },
	{ "save", parse_save, false },
};

static int parse_line(struct script *script, char *rest,
		      enum script_source source)
{
	const char *word = next_word(&rest);
	size_t i = 0;
	int err;

	if (!*word)
		return 0;
	while (i < ARRAY_SIZE(keywords) &&
	       !text_is_one_of(word, keywords[i].names))
		i++;
	if (i == ARRAY_SIZE(keywords) ||
	    (source == FROM_FILE && !keywords[i].is_setting))
		return failed(
			-EINVAL,
			"unknown word '%s': use defaults, volume, sound, mono, device, input, linger%s",
			QUOTED(word),
			source == FROM_FILE ?
				" or lead-in" :
				", lead-in, speaker, stream or save");

	script->settings_given |= keywords[i].is_setting;
	err = keywords[i].parse(script, &rest);
	if (err)
		return err;
	word = next_word(&rest);
	if (*word)
		return failed(-EINVAL, "'%s' is one word too many",
			      QUOTED(word));
	return 0;
}

/* A "#" starts a comment only at the start of a word: names may have one. */
static char *find_comment(char *line)
{
	for (char *c = line; *c; c++)
		if (*c == '#' && (c == line || c[-1] == ' '))
			return c;
	return NULL;
}

int script_parse(struct script *script, const char *bytes, size_t size,
		 enum script_source source)
{
	char *text, *rest, *kept = NULL;
	int err = typed_text_decode(bytes, size, &text);

	if (err)
		return err;
	rest = text;
	if (source == FROM_FILE && strchr(text, '#')) {
		script->comments = calloc(1, strlen(text) + 2);
		kept = script->comments;
	}
	for (int number = 1; rest && !err; number++) {
		char *line = strsep(&rest, "\n");
		char *comment = find_comment(line);

		if (comment && kept)
			kept = stpcpy(stpcpy(kept, comment), "\n");
		if (comment)
			*comment = '\0';
		err = parse_line(script, line, source);
		if (err && (number > 1 || (rest && *rest)))
			drender_set_error("line %d: %s", number,
					  drender_last_error());
	}
	free(text);
	return err;
}

void script_init(struct script *script, const struct drender_settings *from)
{
	*script = (struct script){
		.settings = *from,
		.speaker_on = DRENDER_KEEP,
	};
}

void script_destroy(struct script *script)
{
	free(script->orders);
	free(script->comments);
}

void settings_print(FILE *file, const struct drender_settings *settings)
{
	fprintf(file,
		"defaults channels=%u format=%s rate=%u buffers=%u size=%u period=%u\n",
		settings->raw.channels,
		drender_sample_name(settings->raw.sample), settings->raw_rate,
		settings->raw_buffers, settings->raw_buffer_frames,
		settings->raw_period_us);
	fprintf(file, "volume %u\nsound %s\nmono %s\n", settings->volume,
		settings->sound_on ? "on" : "off",
		settings->mono ? "on" : "off");
	fprintf(file, "device %s\ninput %s\n",
		*settings->device ? settings->device : "auto",
		*settings->input ? settings->input : "auto");
	fprintf(file, "linger %u\nlead-in %u\n", settings->linger_ms,
		settings->lead_in_ms);
}
