// SPDX-License-Identifier: MIT
#include <dlfcn.h>
#include <stdlib.h>
#include <unistd.h>

#include "selftests/host/ahi/support.h"

char *driver_path(const char *name)
{
	return test_printf("%s/tests/drivers/%s.so", getenv("BUILD"), name);
}

static char *take_file(const char *name, size_t *size)
{
	char *path = scratch_path(name), *contents;

	*size = 0;
	if (access(path, F_OK))
		return "";
	contents = read_whole_file(path, size);
	assert_int_equal(unlink(path), 0);
	return contents;
}

char *take_calls(void)
{
	size_t size;
	char *calls = take_file("calls", &size);

	return test_printf("%.*s", (int)size, calls);
}

void *take_played(size_t *bytes)
{
	return take_file("played.raw", bytes);
}

void driver_options(const char *words)
{
	unlink(scratch_path("calls"));
	unlink(scratch_path("played.raw"));
	setenv("TEST_DRIVER", words, 1);
}

void tick(const char *name, int way, unsigned int times)
{
	void *object = dlopen(driver_path(name), RTLD_NOW | RTLD_NOLOAD);
	__typeof__(driver_tick) *entry;

	assert_non_null(object);
	entry = dlsym(object, "driver_tick");
	while (times--)
		entry(way);
	dlclose(object);
}

static bool is_silent(struct sound sound, size_t frame)
{
	return !sound.samples[2 * frame] && !sound.samples[2 * frame + 1];
}

bool starts_with(struct sound sound, const int16_t *samples, size_t frames)
{
	size_t at = 0;

	sound = sound_trim(sound);
	assert_int_equal(sound.channels, 2);
	for (size_t i = 0; i < frames; i++, at++, samples += 2) {
		while (at < sound.frames && is_silent(sound, at) &&
		       (samples[0] || samples[1]))
			at++;
		if (at == sound.frames)
			fail_msg("the sound ends after %zu frames", i);
		if (sound.samples[2 * at] * 32768 != samples[0] ||
		    sound.samples[2 * at + 1] * 32768 != samples[1])
			fail_msg("frame %zu is wrong", i);
	}
	return at == frames;
}

void assert_contains(const char *text, const char *part)
{
	if (!strstr(text, part))
		fail_msg("\"%s\" is not in \"%s\"", part, text);
}
