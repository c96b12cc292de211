// SPDX-License-Identifier: MIT
/*
 * Measures card 0's driver, whichever it is.
 *
 *   card costs    instructions for each period interrupt and pointer query
 *   card rebind   ms from binding the controller until the card is there
 */
#include <alsa/asoundlib.h>
#include <err.h>
#include <sys/ioctl.h>

#include "common/util.h"

#define CONTROLLER "0000:00:01.0"
#define PERIOD_FRAMES 480
#define SECONDS 10
#define QUERIES 10000
/* The kernel's SNDRV_PCM_IOCTL_HWSYNC, whose header clashes with alsa-lib's. */
#define PCM_HWSYNC _IO('A', 0x22)

static void must(int result)
{
	if (result < 0)
		errx(1, "%s", snd_strerror(result));
}

/* Time not spent idle, which includes interrupts. */
static int64_t busy_so_far(void)
{
	FILE *file = fopen("/proc/timer_list", "r");
	int64_t idle = -1;
	char line[256];

	if (!file)
		err(1, "/proc/timer_list");
	while (fgets(line, sizeof(line), file))
		if (strstr(line, ".idle_sleeptime"))
			idle = strtoll(strchr(line, ':') + 1, NULL, 10);
	fclose(file);
	if (idle < 0)
		errx(1, "this kernel does not count idle time");
	return monotonic_ns() - idle;
}

static int64_t busy_while_asleep(void)
{
	int64_t before = busy_so_far();

	sleep(SECONDS);
	return busy_so_far() - before;
}

/* Once started, it runs for ever with no help. */
static snd_pcm_t *open_free_running(void)
{
	snd_pcm_hw_params_t *hardware;
	snd_pcm_sw_params_t *software;
	snd_pcm_uframes_t boundary;
	snd_pcm_t *pcm;

	must(snd_pcm_open(&pcm, "hw:0", SND_PCM_STREAM_PLAYBACK, 0));
	must(snd_pcm_hw_params_malloc(&hardware));
	must(snd_pcm_hw_params_any(pcm, hardware));
	must(snd_pcm_hw_params_set_format(pcm, hardware, SND_PCM_FORMAT_S16));
	must(snd_pcm_hw_params_set_channels(pcm, hardware, 2));
	must(snd_pcm_hw_params_set_rate(pcm, hardware, 48000, 0));
	must(snd_pcm_hw_params_set_period_size(pcm, hardware, PERIOD_FRAMES,
					       0));
	must(snd_pcm_hw_params_set_periods(pcm, hardware, 8, 0));
	must(snd_pcm_hw_params(pcm, hardware));
	snd_pcm_hw_params_free(hardware);

	must(snd_pcm_sw_params_malloc(&software));
	must(snd_pcm_sw_params_current(pcm, software));
	must(snd_pcm_sw_params_get_boundary(software, &boundary));
	must(snd_pcm_sw_params_set_stop_threshold(pcm, software, boundary));
	must(snd_pcm_sw_params(pcm, software));
	snd_pcm_sw_params_free(software);
	return pcm;
}

static void print_costs(void)
{
	snd_pcm_t *pcm = open_free_running();
	int64_t background = busy_while_asleep(), start;
	struct pollfd device;

	must(snd_pcm_start(pcm));
	printf("interrupt %.0f\n", (double)(busy_while_asleep() - background) *
					   PERIOD_FRAMES / 48000 / SECONDS);

	must(snd_pcm_poll_descriptors(pcm, &device, 1));
	start = monotonic_ns();
	for (int i = 0; i < QUERIES; i++)
		if (ioctl(device.fd, PCM_HWSYNC))
			err(1, "cannot query the pointer");
	printf("pointer %.0f\n", (double)(monotonic_ns() - start) / QUERIES);
	snd_pcm_close(pcm);
}

static void write_controller(const char *name)
{
	int fd = open(name, O_WRONLY);

	if (fd < 0 || write(fd, CONTROLLER, strlen(CONTROLLER)) < 0)
		err(1, "cannot %s the controller", name);
	close(fd);
}

static void print_rebind(void)
{
	int64_t start;

	if (chdir("/sys/bus/pci/devices/" CONTROLLER "/driver"))
		err(1, "the controller has no driver");
	write_controller("unbind");
	sleep(1);

	start = monotonic_ns();
	write_controller("bind");
	while (access("/dev/snd/controlC0", F_OK)) {
		if (monotonic_ns() - start > 10 * NSEC_PER_SEC)
			errx(1, "the card did not come back");
		usleep(200);
	}
	printf("%.1f\n", (double)(monotonic_ns() - start) / NSEC_PER_MSEC);
	sleep(1);
}

int main(int argc, char **argv)
{
	if (argc == 2 && !strcmp(argv[1], "costs"))
		print_costs();
	else if (argc == 2 && !strcmp(argv[1], "rebind"))
		print_rebind();
	else
		errx(2, "usage: card costs|rebind");
	return 0;
}
