// SPDX-License-Identifier: MIT
/* "defaults", "ctl" and "save": the daemon's settings. */
#include <stdio.h>

#include "cli/command.h"
#include "cli/json.h"

#define MAX_CONTROL_BYTES 65536

static const char *describe_sample(enum drender_sample sample)
{
	switch (sample) {
	case DRENDER_VIDC:
		return "8bit ulaw";
	case DRENDER_S16_RL:
		return "16bit signed linear (little-endian, right-left order)";
	case DRENDER_S16_LE:
		return "16bit signed linear (little-endian, left-right order)";
	default:
		return drender_sample_name(sample);
	}
}

static int print_defaults(bool as_json)
{
	struct drender_settings now = { .size = sizeof(now) };

	if (library_result(drender_get_settings(daemon_connection(), &now)))
		return EXIT_FAILURE;
	if (!as_json) {
		printf("Channels: %u. Format: %s. Period: %u. Frequency: %u. Buffer size: %u. Num buffers: %u\n",
		       now.raw.channels, describe_sample(now.raw.sample),
		       now.raw_period_us, now.raw_rate, now.raw_buffer_frames,
		       now.raw_buffers);
		return 0;
	}
	json_object(NULL);
	json_integer("channels", now.raw.channels);
	json_string("format", drender_sample_name(now.raw.sample));
	json_integer("rate", now.raw.rate);
	json_integer("period_us", now.raw_period_us);
	json_integer("buffer_frames", now.raw_buffer_frames);
	json_integer("buffers", now.raw_buffers);
	json_end();
	return 0;
}

/* Each option that takes a value is named after its key in the control line. */
static int defaults(const struct invocation *call)
{
	const struct command_option *option = call->command->options;
	char line[1024] = "";
	size_t used = 0;

	for (; option->name; option++) {
		const char *value = option_value(call, option->name);

		if (!value || !option->value)
			continue;
		if (!*value || strlen(value) > 64 || strpbrk(value, " \t\r\n#"))
			return usage_error("\"%s\" is not a value for --%s",
					   QUOTED(value), option->name);
		used += snprintf(line + used, sizeof(line) - used, " %s=%s",
				 option->name, value);
	}
	if (used && daemon_control("defaults%s\n", line))
		return EXIT_FAILURE;
	if (used && !option_given(call, "json"))
		return 0;
	return print_defaults(option_given(call, "json"));
}

static const struct command_option defaults_options[] = {
	{ "channels", 'c', "N", "1 to 8", "1 2 4 6 8" },
	{ "format", 'f', "FORMAT", "1, 2, 3, or a name such as s24le",
	  SAMPLE_NAMES },
	{ "rate", 'q', "HZ", "The sample rate; 0 means use the period",
	  COMMON_RATES },
	{ "period", 'p', "US", "Microseconds a frame, while the rate is 0" },
	{ "size", 's', "FRAMES", "The size of one buffer" },
	{ "buffers", 'n', "N", "How many buffers a writer may fill" },
	JSON_OPTION,
	{ 0 },
};

static const struct command defaults_command = {
	.name = "defaults",
	.group = GROUP_SOUND,
	.summary = "Show or change how data without a header is played",
	.details =
		"A change applies to files opened afterwards. Format 1 is 8-bit VIDC log,\n"
		"2 is 16-bit with the right channel first, and 3 is 16-bit left first.\n"
		"\n"
		"  drender defaults -c 2 -f 3 -q 48000",
	.options = defaults_options,
	.run = defaults,
};
REGISTER_COMMAND(defaults_command);

static const struct command star_defaults_command = {
	.name = "DRenderDefaults",
	.group = GROUP_RISCOS,
	.summary = "The same as \"defaults\"",
	.options = defaults_options,
	.run = defaults,
};
REGISTER_COMMAND(star_defaults_command);

static int print_control_lines(void)
{
	char *lines;

	if (library_result(drender_describe(daemon_connection(), &lines)))
		return EXIT_FAILURE;
	fputs(lines, stdout);
	free(lines);
	return 0;
}

static int ctl(const struct invocation *call)
{
	static char lines[MAX_CONTROL_BYTES];
	size_t used = 0;

	if (!call->argc)
		return print_control_lines();
	if (call->argc == 1 && !strcmp(call->argv[0], "-")) {
		used = fread(lines, 1, sizeof(lines), stdin);
		if (ferror(stdin))
			return fail("cannot read standard input: %m");
	} else {
		for (int i = 0; i < call->argc && used < sizeof(lines); i++)
			used += snprintf(lines + used, sizeof(lines) - used,
					 "%s%s", i ? " " : "", call->argv[i]);
	}
	if (used >= sizeof(lines))
		return fail("too much text; send fewer lines at a time");
	return library_result(
		drender_control(daemon_connection(), lines, used));
}

static const struct command ctl_command = {
	.name = "ctl",
	.group = GROUP_SOUND,
	.usage = "[WORD... | -]",
	.summary = "Print the settings as control lines, or carry one out",
	.details =
		"These are the lines of the mount's ctl file. \"-\" reads any number of them\n"
		"from standard input; if one is bad, none takes effect.\n"
		"\n"
		"  volume 1..127\n"
		"  sound|mono|speaker on|off\n"
		"  device ID, input ID\n"
		"  linger MS, lead-in MS\n"
		"  stream N pause|resume|stop\n"
		"  stream N volume DB\n"
		"  defaults channels=N format=F rate=HZ buffers=N size=FRAMES period=US\n"
		"  save",
	.max_args = ANY_NUMBER,
	.options_first = true,
	.complete =
		"defaults device input lead-in linger mono save sound speaker stream volume on off pause resume stop @devices",
	.run = ctl,
};
REGISTER_COMMAND(ctl_command);

static int save(const struct invocation *call)
{
	return daemon_control("save\n");
}

static const struct command save_command = {
	.name = "save",
	.group = GROUP_SOUND,
	.summary = "Keep the present settings for the daemon's next start",
	.run = save,
};
REGISTER_COMMAND(save_command);
