// SPDX-License-Identifier: MIT
/* drenderd's command line, and where things are kept when it does not say. */
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/error.h"
#include "common/text.h"
#include "daemon/options.h"
#include "protocol/message.h"

static const char usage[] =
	"Usage: drenderd [OPTION]...\n"
	"Mix every program's sound onto one or more devices.\n"
	"\n"
	"  --output DEVICE     alsa:NAME, wav:FILE, null, audio9:FILE.so or ahi:FILE.so;\n"
	"                      repeat it for fall-backs (default: the best card)\n"
	"  --input DEVICE      the same for recording, or monitor for the mix\n"
	"  --rate HZ           pin the rate (default: follow the first stream)\n"
	"  --format FORMAT     s16, s24, s32 or f32 (default: the widest; s16 for wav:)\n"
	"  --channels N        1 to 8 (default: 2)\n"
	"  --mount DIR         run drenderfs there, so that writing a file plays it\n"
	"  --socket PATH       listen there\n"
	"  --state DIR         keep saved settings there\n"
	"  --play-group G      who may play (default: audio)\n"
	"  --record-group G    who may record (default: drender-capture)\n"
	"  --no-cards          use only the devices that are named here\n"
	"  --background        once ready, print the process ID and return\n"
	"  --help, --version\n";

static const struct option known[] = {
	{ "output", required_argument, NULL, 'o' },
	{ "input", required_argument, NULL, 'i' },
	{ "rate", required_argument, NULL, 'r' },
	{ "format", required_argument, NULL, 'f' },
	{ "channels", required_argument, NULL, 'c' },
	{ "mount", required_argument, NULL, 'm' },
	{ "socket", required_argument, NULL, 's' },
	{ "state", required_argument, NULL, 'S' },
	{ "play-group", required_argument, NULL, 'p' },
	{ "record-group", required_argument, NULL, 'R' },
	{ "no-cards", no_argument, NULL, 'n' },
	{ "background", no_argument, NULL, 'b' },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{ 0 },
};

static const char *variable(const char *name)
{
	const char *value = getenv(name);

	return value && *value ? value : NULL;
}

static void default_socket(char *path)
{
	if (variable("DRENDER_SOCKET"))
		strscpy(path, variable("DRENDER_SOCKET"), PATH_MAX);
	else if (!geteuid() || (!variable("XDG_RUNTIME_DIR") &&
				!access("/run/drender", W_OK)))
		strscpy(path, SYSTEM_SOCKET, PATH_MAX);
	else
		user_socket_path(path, PATH_MAX);
}

static void default_state(char *path)
{
	if (variable("STATE_DIRECTORY"))
		strscpy(path, variable("STATE_DIRECTORY"), PATH_MAX);
	else if (geteuid() && variable("XDG_STATE_HOME"))
		snprintf(path, PATH_MAX, "%s/drender",
			 variable("XDG_STATE_HOME"));
	else if (geteuid() && variable("HOME"))
		snprintf(path, PATH_MAX, "%s/.local/state/drender",
			 variable("HOME"));
	else
		strscpy(path, "/var/lib/drender", PATH_MAX);
}

static int set_sample(struct drender_format *format, const char *text)
{
	if (!drender_format_set(format, "format", text) &&
	    text_is_one_of(drender_sample_name(format->sample),
			   "s16le s24le s32le f32le"))
		return 0;
	return failed(-EINVAL, "bad format '%s': use s16, s24, s32 or f32",
		      QUOTED(text));
}

static int take_option(struct options *options, int option, const char *word)
{
	switch (option) {
	case 'o':
		if (options->output_count == MAX_OUTPUTS)
			return failed(-EINVAL,
				      "too many outputs: name at most %d",
				      MAX_OUTPUTS);
		options->outputs[options->output_count++] = optarg;
		return 0;
	case 'i':
		options->input = optarg;
		return 0;
	case 'r':
		return drender_format_set(&options->format, "rate", optarg);
	case 'f':
		return set_sample(&options->format, optarg);
	case 'c':
		return drender_format_set(&options->format, "channels", optarg);
	case 'm':
		options->mount = optarg;
		return 0;
	case 's':
		strscpy(options->socket, optarg, sizeof(options->socket));
		return 0;
	case 'S':
		strscpy(options->state, optarg, sizeof(options->state));
		return 0;
	case 'p':
		options->play_group = optarg;
		return 0;
	case 'R':
		options->record_group = optarg;
		return 0;
	case 'n':
		options->no_cards = true;
		return 0;
	case 'b':
		options->background = true;
		return 0;
	case 'h':
		fputs(usage, stdout);
		exit(EXIT_SUCCESS);
	case 'V':
		puts("drenderd " DRENDER_VERSION);
		exit(EXIT_SUCCESS);
	case ':':
		return failed(-EINVAL, "%s needs a value: see drenderd --help",
			      QUOTED(word));
	default:
		return failed(-EINVAL,
			      "unknown option '%s': see drenderd --help",
			      QUOTED(word));
	}
}

int options_parse(struct options *options, int argc, char **argv)
{
	options->format.channels = 2;
	options->play_group = "audio";
	options->record_group = "drender-capture";
	default_socket(options->socket);
	default_state(options->state);

	while (optind < argc) {
		const char *word = argv[optind];
		int option = getopt_long(argc, argv, "+:h", known, NULL);
		int err = take_option(options, option, word);

		if (err)
			return err;
	}
	return 0;
}
