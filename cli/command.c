// SPDX-License-Identifier: MIT
/* Finding a command, parsing its words and reporting its errors. */
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

#include "cli/command.h"
#include "cli/help.h"
#include "cli/progress.h"

LIST_HEAD(commands);

static const struct command *running;
static struct drender *connection;

void command_register(struct command_entry *entry)
{
	struct command_entry *later;

	list_for_each_entry(later, &commands, node)
		if (strcasecmp(later->command->name, entry->command->name) > 0)
			break;
	list_add_tail(&entry->node, later ? &later->node : &commands);
}

const char *command_under(const struct command *command, const char *word)
{
	size_t length = strlen(word);

	if (strncasecmp(command->name, word, length) ||
	    command->name[length] != ' ')
		return NULL;
	return command->name + length + 1;
}

const struct command *command_find(char *const *words, int *taken)
{
	const char *first = words[0] + (words[0][0] == '*');
	const struct command *found = NULL;
	struct command_entry *entry;

	*taken = 1;
	list_for_each_entry(entry, &commands, node) {
		const struct command *command = entry->command;
		const char *second = command_under(command, first);

		if (second && words[1] && !strcasecmp(second, words[1])) {
			*taken = 2;
			return command;
		}
		if (!strcasecmp(command->name, first) ||
		    text_is_one_of(first, command->aliases ?: ""))
			found = command;
	}
	return found;
}

const struct command_option *command_find_option(const struct command *command,
						 const char *word)
{
	const struct command_option *option, *by_letter = NULL;
	const char *name = word + (word[1] == '-' ? 2 : 1);
	size_t length = strcspn(name, "=");

	for (option = command->options; option && option->name; option++) {
		if (strlen(option->name) == length &&
		    !strncasecmp(option->name, name, length))
			return option;
		/* "-c2" and "-r44.1k", but never a mistyped "-chanels". */
		if (option->letter && word[1] == option->letter &&
		    (length == 1 || (option->value && !isalpha(word[2]))))
			by_letter = option;
	}
	return by_letter;
}

static bool is_option(const char *word)
{
	return word[0] == '-' && (word[1] == '-' || isalpha(word[1]));
}

/* Returns the number of words that it took, or 0 after reporting an error. */
static int take_option(struct invocation *call, char **words)
{
	const struct command_option *option;
	const char *word = words[0], *value = strchr(word, '=');
	int taken = 1;

	option = command_find_option(call->command, word);
	if (!option) {
		usage_error("there is no option \"%s\"", QUOTED(word));
		return 0;
	}
	if (value)
		value++;
	else if (word[1] == option->letter && word[2] && !isalpha(word[2]))
		value = word + 2;
	else if (option->value)
		value = words[taken++];

	if (!value != !option->value) {
		usage_error("--%s %s value", option->name,
			    value ? "takes no" : "needs a");
		return 0;
	}
	assert(option - call->command->options < MAX_OPTIONS);
	call->values[option - call->command->options] = value ?: "";
	return taken;
}

static bool asks_for_help(const struct command *command, const char *word)
{
	return text_is_one_of(word, "--help -help -h") &&
	       !command_find_option(command, word);
}

int command_run(const struct command *command, char **words)
{
	struct invocation call = { .command = command, .argv = words };
	bool options_ended = false;
	int status;

	running = command;
	while (*words) {
		int taken = 1;

		if (options_ended || !is_option(*words)) {
			call.argv[call.argc++] = *words;
			options_ended |= command->options_first;
		} else if (!strcmp(*words, "--")) {
			options_ended = true;
		} else if (asks_for_help(command, *words)) {
			help_command(command);
			return 0;
		} else {
			taken = take_option(&call, words);
		}
		if (!taken)
			return EXIT_USAGE;
		words += taken;
	}
	call.argv[call.argc] = NULL;
	if (call.argc < command->min_args)
		return usage_error("expected %s", command->usage);
	if (call.argc > command->max_args)
		return usage_error("did not expect \"%s\"",
				   QUOTED(call.argv[command->max_args]));

	status = command->run(&call);
	if (connection)
		drender_disconnect(connection);
	connection = NULL;
	return status;
}

const char *option_value(const struct invocation *call, const char *name)
{
	const struct command_option *options = call->command->options;

	for (size_t i = 0; options && options[i].name; i++)
		if (!strcmp(options[i].name, name))
			return call->values[i];
	return NULL;
}

__printf(2, 0) static void report(int status, const char *format, va_list args)
{
	const char *space = running ? " " : "";
	const char *name = running ? running->name : "";
	char text[1024];

	vsnprintf(text, sizeof(text), format, args);
	progress_end();
	fflush(stdout);
	if (status == EXIT_USAGE)
		fprintf(stderr, "drender%s%s: %s; try \"drender%s%s --help\"\n",
			space, name, text, space, name);
	else
		fprintf(stderr, "drender%s%s: %s\n", space, name, text);
}

int fail(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(EXIT_FAILURE, format, args);
	va_end(args);
	return EXIT_FAILURE;
}

int usage_error(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(EXIT_USAGE, format, args);
	va_end(args);
	return EXIT_USAGE;
}

int library_result(long result)
{
	return result < 0 ? fail("%s", drender_last_error()) : 0;
}

int parse_integer(const char *what, const char *text, long min, long max,
		  long *value)
{
	bool hexadecimal = text[0] == '&' || !strncasecmp(text, "0x", 2);
	const char *digits = text + (text[0] == '&');
	char *end;

	errno = 0;
	*value = strtol(digits, &end, hexadecimal ? 16 : 10);
	if (errno || end == digits || *end || *value < min || *value > max)
		return usage_error(
			"%s must be a whole number from %ld to %ld, not \"%s\"",
			what, min, max, QUOTED(text));
	return 0;
}

int parse_switch(const char *what, const char *text, bool *on)
{
	*on = text_is_one_of(text, "on yes true 1");
	if (!*on && !text_is_one_of(text, "off no false 0"))
		return usage_error("%s must be on or off, not \"%s\"", what,
				   QUOTED(text));
	return 0;
}

int option_integer(const struct invocation *call, const char *name, long min,
		   long max, long *value)
{
	const char *text = option_value(call, name);
	char what[64];

	snprintf(what, sizeof(what), "--%s", name);
	return text ? parse_integer(what, text, min, max, value) : 0;
}

int option_format(const struct invocation *call, struct drender_format *format)
{
	static const char *const keys[] = { "rate", "channels", "format" };

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		const char *value = option_value(call, keys[i]);

		if (value && drender_format_set(format, keys[i], value))
			return usage_error("%s", drender_last_error());
	}
	return 0;
}

struct drender *daemon_connection(void)
{
	if (!connection && library_result(drender_connect(&connection, NULL)))
		exit(EXIT_FAILURE);
	return connection;
}

int daemon_control(const char *format, ...)
{
	int length, result;
	va_list args;
	char *lines;

	va_start(args, format);
	length = vasprintf(&lines, format, args);
	va_end(args);
	if (length < 0)
		return fail("out of memory");
	result = drender_control(daemon_connection(), lines, length);
	free(lines);
	return library_result(result);
}

void *must_allocate(void *memory)
{
	if (!memory)
		exit(fail("out of memory"));
	return memory;
}
