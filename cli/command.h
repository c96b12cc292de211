/* SPDX-License-Identifier: MIT */
/*
 * The sub-commands of drender.  Each file in cli/commands/ describes its own;
 * option parsing, --help, the manual page and shell completion all come from
 * that description:
 *
 *	static const struct command eject_command = {
 *		.name = "eject",
 *		.group = GROUP_DEVICES,
 *		.usage = "[DRIVE]",
 *		.summary = "Open the tray",
 *		.options = OPTIONS({ "wait", 'w', "MS", "Wait this long" }),
 *		.max_args = 1,
 *		.run = eject,
 *	};
 *	REGISTER_COMMAND(eject_command);
 */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include <limits.h>
#include <stdlib.h>

#include <drender/drender.h>

#include "common/list.h"
#include "common/text.h"

#define EXIT_USAGE 2
#define MAX_OPTIONS 16
#define ANY_NUMBER INT_MAX

/* Matches --name, -name and -letter, with "=VALUE" or the next word. */
struct command_option {
	const char *name;
	char letter; /* or 0 */
	const char *value; /* its name in the help; NULL for a flag */
	const char *help;
	const char *complete; /* as in struct command */
};

#define OPTIONS(...) ((const struct command_option[]){ __VA_ARGS__, { 0 } })
#define JSON_OPTION                             \
	{                                       \
		"json", 'j', NULL, "Print JSON" \
	}

/* For completion. */
#define COMMON_RATES "8000 16000 22050 44100 48000 88200 96000 192000"
#define SAMPLE_NAMES "u8 s16le s16be s24le s32le f32le f64le mulaw alaw"

enum command_group {
	GROUP_SOUND,
	GROUP_DEVICES,
	GROUP_RISCOS,
	GROUP_OTHER,
	GROUP_HIDDEN,
};

struct invocation {
	const struct command *command;
	int argc; /* the arguments that are not options; "-64" is one */
	char **argv; /* from the first of them, ending with NULL */
	const char *values[MAX_OPTIONS];
};

struct command {
	/* Any letter case matches.  Two words, "cd rip", make a sub-command. */
	const char *name;
	const char *aliases; /* single words, separated by spaces */
	enum command_group group;
	const char *usage; /* the arguments, without the options */
	const char *summary; /* one line, with no full stop */
	const char *details; /* lines of at most 78 columns; may be NULL */
	const struct command_option *options;
	int min_args;
	int max_args;
	bool options_first; /* all after the first argument is left alone */
	/* Words for the shell to offer, among them "@files" and "@devices". */
	const char *complete;
	const void *data; /* for commands that share a run() */
	/* Returns the exit status. */
	int (*run)(const struct invocation *call);
};

struct command_entry {
	struct list_head node;
	const struct command *command;
};

/* Sorted by name. */
extern struct list_head commands;

void command_register(struct command_entry *entry);

#define REGISTER_COMMAND(variable)                                         \
	static struct command_entry variable##_entry;                      \
	__attribute__((constructor)) static void variable##_register(void) \
	{                                                                  \
		command_register(&variable##_entry);                       \
	}                                                                  \
	static struct command_entry variable##_entry = { .command =        \
								 &(variable) }

/* Finds the command that words start with, and says how many it took. */
const struct command *command_find(char *const *words, int *taken);

/* What follows word in a two-word command's name, or NULL. */
const char *command_under(const struct command *command, const char *word);

/* The option that a word such as "--rate=8k" or "-r" names, or NULL. */
const struct command_option *command_find_option(const struct command *command,
						 const char *word);

/* Parses words, in place, and runs the command.  Returns the exit status. */
int command_run(const struct command *command, char **words);

/* NULL if the option was not given; "" for a flag that was. */
const char *option_value(const struct invocation *call, const char *name);

static inline bool option_given(const struct invocation *call, const char *name)
{
	return option_value(call, name);
}

/*
 * Each prints one line, after the command's name, and returns the exit status:
 * "return fail(...)".  %m works.  Put QUOTED() round what others have written.
 */
__printf(1, 2) int fail(const char *format, ...);
__printf(1, 2) int usage_error(const char *format, ...);
/* 0 if result is not negative; otherwise fails with drender_last_error(). */
int library_result(long result);

/*
 * These return 0, or the exit status once they have said what is wrong with
 * "what".  An integer is decimal, or hexadecimal after "0x" or "&".
 */
int parse_integer(const char *what, const char *text, long min, long max,
		  long *value);
int parse_switch(const char *what, const char *text, bool *on);
/* Leaves value alone if the option was not given. */
int option_integer(const struct invocation *call, const char *name, long min,
		   long max, long *value);
/* The same for --rate, --channels and --format. */
int option_format(const struct invocation *call, struct drender_format *format);

/* The one connection.  Exits with a message if there is no daemon. */
struct drender *daemon_connection(void);

/* Sends control lines to the daemon.  Returns the exit status. */
__printf(1, 2) int daemon_control(const char *format, ...);

/* Exits with a message if memory is NULL; otherwise returns it. */
void *must_allocate(void *memory);

#endif
