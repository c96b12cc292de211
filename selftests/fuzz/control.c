// SPDX-License-Identifier: MIT
/* Control lines and the settings file: what is accepted must survive a save. */
#include "common/format.h"
#include "daemon/server/lines.h"
#include "selftests/fuzz/fuzz.h"

static char *printed(const struct drender_settings *settings)
{
	size_t size;
	char *text;
	FILE *file = open_memstream(&text, &size);

	settings_print(file, settings);
	fclose(file);
	return text;
}

static void check_round_trip(struct drender_settings settings)
{
	struct script again;
	char *first, *second;

	/* Only a real device's ID is ever saved. */
	strscpy(settings.device, "alsa:hw:0", sizeof(settings.device));
	settings.input[0] = '\0';
	first = printed(&settings);
	script_init(&again, &default_settings);
	fuzz_assert(!script_parse(&again, first, strlen(first), FROM_FILE));
	second = printed(&again.settings);
	fuzz_assert(!strcmp(first, second));
	script_destroy(&again);
	free(first);
	free(second);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	for (int source = FROM_CLIENT; source <= FROM_FILE; source++) {
		struct script script;

		script_init(&script, &default_settings);
		if (!script_parse(&script, (const char *)data, size, source)) {
			fuzz_assert(!format_check(&script.settings.raw));
			check_round_trip(script.settings);
		}
		script_destroy(&script);
	}
	return 0;
}
