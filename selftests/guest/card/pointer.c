// SPDX-License-Identifier: MIT
/* The DMA pointer and pause, with and without period interrupts. */
#include <alsa/asoundlib.h>
#include <kselftest.h>
#include <stdbool.h>

#define RATE 48000
#define PERIOD 12000
#define BUFFER (8L * PERIOD)
#define FRAMES_PER_MS (RATE / 1000L)
/* QEMU hurries at first, to fill its FIFO. */
#define SETTLE_US 200000

static void must(long result, const char *what)
{
	if (result < 0)
		ksft_exit_fail_msg("%s: %s\n", what, snd_strerror(result));
}

static bool within(const char *what, long value, long lowest, long highest)
{
	if (value >= lowest && value <= highest)
		return true;
	ksft_print_msg("%s is %ld, not from %ld to %ld\n", what, value, lowest,
		       highest);
	return false;
}

static long interrupt_count(void)
{
	FILE *table = fopen("/proc/interrupts", "r");
	long count = -ENODEV;
	char line[256];

	if (!table)
		ksft_exit_fail_perror("/proc/interrupts");
	while (fgets(line, sizeof(line), table))
		if (strstr(line, "drender"))
			count = strtol(strchr(line, ':') + 1, NULL, 10);
	fclose(table);
	must(count, "the driver's interrupt");
	return count;
}

/* Returns the card with 2 s of silence playing. */
static snd_pcm_t *start(bool wakeups)
{
	static const int16_t silence[BUFFER][2];
	snd_pcm_hw_params_t *hw;
	snd_pcm_t *pcm;

	must(snd_pcm_open(&pcm, "hw:0", SND_PCM_STREAM_PLAYBACK,
			  SND_PCM_NONBLOCK),
	     "open");
	snd_pcm_hw_params_alloca(&hw);
	must(snd_pcm_hw_params_any(pcm, hw), "parameters");
	must(snd_pcm_hw_params_set_access(pcm, hw,
					  SND_PCM_ACCESS_RW_INTERLEAVED),
	     "access");
	must(snd_pcm_hw_params_set_rate(pcm, hw, RATE, 0), "rate");
	must(snd_pcm_hw_params_set_period_size(pcm, hw, PERIOD, 0), "period");
	must(snd_pcm_hw_params_set_buffer_size(pcm, hw, BUFFER), "buffer");
	must(snd_pcm_hw_params_set_period_wakeup(pcm, hw, wakeups), "wake-ups");
	must(snd_pcm_hw_params(pcm, hw), "parameters");
	must(snd_pcm_writei(pcm, silence, BUFFER), "write");
	usleep(SETTLE_US);
	return pcm;
}

static long frames_played_in(snd_pcm_t *pcm, int milliseconds)
{
	snd_pcm_sframes_t before = snd_pcm_avail(pcm);

	must(before, "pointer");
	usleep(milliseconds * 1000);
	return snd_pcm_avail(pcm) - before;
}

/* A pointer that moved only at interrupts would stand still for 250 ms. */
static bool pointer_moves_within_a_period(snd_pcm_t *pcm)
{
	for (int step = 0; step < 50; step++)
		if (!within("a 10 ms step", frames_played_in(pcm, 10),
			    8 * FRAMES_PER_MS, 15 * FRAMES_PER_MS))
			return false;
	return true;
}

static bool second_brings_interrupts(snd_pcm_t *pcm, long expected)
{
	long before = interrupt_count();

	return within("a second", frames_played_in(pcm, 1000),
		      990 * FRAMES_PER_MS, 1010 * FRAMES_PER_MS) &&
	       within("the interrupt count", interrupt_count() - before,
		      expected, expected);
}

static bool interrupts_once_a_period(snd_pcm_t *pcm)
{
	return second_brings_interrupts(pcm, RATE / PERIOD);
}

static bool never_interrupts(snd_pcm_t *pcm)
{
	return second_brings_interrupts(pcm, 0);
}

static bool pause_holds_the_pointer(snd_pcm_t *pcm)
{
	must(snd_pcm_pause(pcm, 1), "pause");
	if (!within("a paused second", frames_played_in(pcm, 1000), 0, 0))
		return false;
	must(snd_pcm_pause(pcm, 0), "release");
	return within("half a second", frames_played_in(pcm, 500),
		      490 * FRAMES_PER_MS, 540 * FRAMES_PER_MS);
}

static void run(const char *name, bool (*test)(snd_pcm_t *pcm), bool wakeups)
{
	snd_pcm_t *pcm = start(wakeups);

	ksft_test_result(test(pcm), "%s, %s wake-ups\n", name,
			 wakeups ? "with" : "without");
	snd_pcm_close(pcm);
}

int main(void)
{
	ksft_print_header();
	ksft_set_plan(6);
	if (system("modprobe snd-drender"))
		ksft_exit_fail_msg("cannot load the driver\n");

	run("exact pointer", pointer_moves_within_a_period, true);
	run("exact pointer", pointer_moves_within_a_period, false);
	run("an interrupt a period", interrupts_once_a_period, true);
	run("no interrupts", never_interrupts, false);
	run("pause", pause_holds_the_pointer, true);
	run("pause", pause_holds_the_pointer, false);
	ksft_finished();
}
