// SPDX-License-Identifier: MIT
/* The DMA pointer and pause, with and without period interrupts. */
#include <alsa/asoundlib.h>
#include <kselftest.h>
#include <stdbool.h>

#define RATE 48000
#define PERIOD 12000
#define BUFFER (8L * PERIOD)
#define FRAMES_PER_MS (RATE / 1000L)
/* QEMU's codec drops its FIFO at a stop, and hurries to fill it at a start. */
#define FIFO_FRAMES 2048
#define SETTLE_MS 200
#define PAUSES 4

static uint32_t frames_written;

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

/* Each frame holds its own number, from 1. */
static void fill_buffer(snd_pcm_t *pcm)
{
	snd_pcm_sframes_t room = snd_pcm_avail(pcm);
	static uint32_t frames[BUFFER];

	must(room, "pointer");
	for (long i = 0; i < room; i++)
		frames[i] = ++frames_written;
	must(snd_pcm_writei(pcm, frames, room), "write");
}

/* Returns the card with 2 s of sound playing, and being recorded. */
static snd_pcm_t *start(bool wakeups)
{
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

	if (system("rig record"))
		ksft_exit_fail_msg("cannot record\n");
	frames_written = 0;
	fill_buffer(pcm);
	usleep(SETTLE_MS * 1000);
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
	return within("the restart", frames_played_in(pcm, SETTLE_MS),
		      SETTLE_MS * FRAMES_PER_MS,
		      SETTLE_MS * FRAMES_PER_MS + FIFO_FRAMES);
}

static bool pause_with_interrupts(snd_pcm_t *pcm)
{
	return pause_holds_the_pointer(pcm) && interrupts_once_a_period(pcm);
}

static bool pause_without_interrupts(snd_pcm_t *pcm)
{
	return pause_holds_the_pointer(pcm) && never_interrupts(pcm);
}

/* The frames came out in order, with at most a FIFO lost at each pause. */
static bool recording_counts_up(void)
{
	FILE *recording = popen("rig recording", "r");
	uint32_t frame, last = 0;
	bool in_order = true;
	long gaps = 0;

	if (!recording)
		ksft_exit_fail_perror("rig recording");
	while (in_order && fread(&frame, sizeof(frame), 1, recording)) {
		long lost = (long)frame - last - 1;

		if (!frame)
			continue;
		in_order = within("a gap", lost, 0, last ? FIFO_FRAMES : 0);
		gaps += lost > 0;
		last = frame;
	}
	pclose(recording);

	return in_order && within("the number of gaps", gaps, 0, PAUSES) &&
	       within("the last frame", last, BUFFER + PERIOD, frames_written);
}

/* The pauses fall within periods, and the buffer goes round meanwhile. */
static bool sound_resumes_where_it_paused(snd_pcm_t *pcm)
{
	for (int i = 0; i < PAUSES; i++) {
		must(snd_pcm_pause(pcm, 1), "pause");
		usleep(50000);
		must(snd_pcm_pause(pcm, 0), "release");
		usleep(610000);
		fill_buffer(pcm);
	}
	return recording_counts_up();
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
	ksft_set_plan(7);
	if (system("modprobe snd-drender"))
		ksft_exit_fail_msg("cannot load the driver\n");

	run("exact pointer", pointer_moves_within_a_period, true);
	run("exact pointer", pointer_moves_within_a_period, false);
	run("an interrupt a period", interrupts_once_a_period, true);
	run("no interrupts", never_interrupts, false);
	run("pause", pause_with_interrupts, true);
	run("pause", pause_without_interrupts, false);
	run("sound across pauses", sound_resumes_where_it_paused, true);
	ksft_finished();
}
