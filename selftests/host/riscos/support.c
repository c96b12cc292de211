// SPDX-License-Identifier: MIT
#include <math.h>

#include "selftests/host/riscos/support.h"

void start_sound_system(void)
{
	setenv("DRENDER_RISCOS_LEAD_MS", "400", true);
	daemon_start("--rate 48000 --format s16");
}

_kernel_swi_regs expect_swi(int number, _kernel_swi_regs *in, const int *errnum,
			    const char *file, int line)
{
	_kernel_oserror *error = _kernel_swi(number, in, in);

	if (!error != !errnum || (error && error->errnum != *errnum)) {
		print_error("SWI &%X gave error &%X: %s\n", number,
			    error ? error->errnum : 0,
			    error ? error->errmess : "none");
		_fail(file, line);
	}
	return *in;
}

char *drender_says(int status, const char *words)
{
	char *output;

	if (shell(&output, "drender %s", words) != status)
		fail_msg("drender %s: %s", words, output);
	return output;
}

void assert_contains(const char *text, const char *part)
{
	if (!strstr(text, part))
		fail_msg("\"%s\" is not in \"%s\"", part, text);
}

struct sound heard(void)
{
	return sound_trim(daemon_recording());
}

int sample_at(struct sound sound, size_t frame, unsigned int channel)
{
	assert_in_range(frame + 1, 1, sound.frames);
	return (int)lrint(sound.samples[frame * sound.channels + channel] *
			  32768);
}

int16_t *swapped(const int16_t *samples, size_t frames)
{
	int16_t *result = test_memory(frames * 2 * sizeof(*result));

	for (size_t i = 0; i < frames * 2; i++)
		result[i] = samples[i ^ 1];
	return result;
}

int count_streams(void)
{
	struct drender_stream_info info = { .size = sizeof(info) };
	struct drender *daemon;
	int count = 0;

	assert_int_equal(drender_connect(&daemon, NULL), 0);
	while (drender_next_stream(daemon, &info) > 0)
		count++;
	drender_disconnect(daemon);
	return count;
}
