// SPDX-License-Identifier: MIT
/* Small RISC OS programs that need a filesystem, a mixer or a USB device. */
#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <drender/riscos/swis.h>

static void must(const _kernel_oserror *error)
{
	if (error)
		errx(1, "&%X %s", error->errnum, error->errmess);
}

/* A second of 300 Hz, a byte at a time.  In stereo the first side is silent. */
static void beep(int channels, int rate)
{
	_kernel_swi_regs regs = { { channels, 0, 1000000 / rate, 0, 0, rate } };
	FILE *file;

	must(_kernel_swi(0x4F70E, &regs, &regs));
	file = fopen("DRender:test", "wd");
	if (!file)
		err(1, "DRender:test");
	for (int i = 0; i < rate; i++) {
		int sample = (int)(5000 * sin(2 * M_PI * 300 * i / rate));

		if (channels == 2)
			fprintf(file, "%c%c", 0, 0);
		fprintf(file, "%c%c", sample & 0xFF, sample >> 8 & 0xFF);
	}
	if (fclose(file))
		err(1, "DRender:test");
}

/* A line for each channel: category, flags, range and step, mute and gain. */
static void list_mixer(void)
{
	struct {
		uint16_t flags;
		int16_t category;
		int32_t min, max, step;
	} * blocks;
	int left, count, mute, gain;

	must(_swix(SoundCtrl_ExamineMixer, _INR(0, 2) | _OUT(2), NULL, NULL, 0,
		   &left));
	blocks = malloc(-left);
	must(_swix(SoundCtrl_ExamineMixer, _INR(0, 2) | _OUT(4), NULL, blocks,
		   -left, &count));
	for (int i = 0; i < count; i++) {
		must(_swix(SoundCtrl_GetMix, _INR(0, 2) | _OUTR(3, 4), NULL,
			   blocks[i].category, 0, &mute, &gain));
		printf("%d %d %d %d %d %d %d\n", blocks[i].category,
		       blocks[i].flags, blocks[i].min, blocks[i].max,
		       blocks[i].step, mute, gain);
	}
	free(blocks);
}

static void list_controllers(void)
{
	char id[64] = "", name[128];

	for (;;) {
		must(_swix(Sound_EnumerateDevices, _INR(0, 2), id, id,
			   sizeof(id)));
		if (!*id)
			return;
		must(_swix(Sound_DeviceInfo, _INR(0, 3), id, name, sizeof(name),
			   0));
		printf("%s %s\n", id, name);
	}
}

/* Plays standard input on the only USB device, in blocks that split frames. */
static void usb_play(int rate)
{
	int32_t block[4] = { rate, 0, 0, rate * 2 * 2 / 5 };
	static char device[256], data[38401];
	int handle;

	must(_swix(USBAudio_EnumerateDevices, _INR(0, 1), device,
		   sizeof(device)));
	memcpy(&block[1], (char[]){ 16, 2, 2, 1 }, 4);
	must(_swix(USBAudio_OpenOut, _INR(0, 1) | _OUT(0), device, block,
		   &handle));
	for (size_t size; (size = fread(data, 1, sizeof(data), stdin));) {
		_kernel_swi_regs regs = { { 2, handle, (intptr_t)data,
					    (intptr_t)size } };

		while (regs.r[3])
			must(_kernel_swi(OS_GBPB, &regs, &regs));
	}
	must(_swix(USBAudio_Close, _IN(0), handle));
}

int main(int argc, char **argv)
{
	if (argc == 4 && !strcmp(argv[1], "beep"))
		beep((int)strtol(argv[2], NULL, 10),
		     (int)strtol(argv[3], NULL, 10));
	else if (argc == 2 && !strcmp(argv[1], "mixer"))
		list_mixer();
	else if (argc == 2 && !strcmp(argv[1], "controllers"))
		list_controllers();
	else if (argc == 3 && !strcmp(argv[1], "usb"))
		usb_play((int)strtol(argv[2], NULL, 10));
	else
		errx(2, "beep CHANNELS RATE | mixer | controllers | usb RATE");
	return 0;
}
