// SPDX-License-Identifier: MIT
/* Gives card 0 an ELD control for PCM 3, holding standard input's bytes. */
#include <err.h>
#include <fcntl.h>
#include <sound/asound.h>
#include <sys/ioctl.h>
#include <unistd.h>

int main(void)
{
	struct snd_ctl_elem_info info = {
		.id = { .iface = SNDRV_CTL_ELEM_IFACE_PCM,
			.device = 3,
			.name = "ELD" },
		.type = SNDRV_CTL_ELEM_TYPE_BYTES,
		.access = SNDRV_CTL_ELEM_ACCESS_READWRITE,
	};
	struct snd_ctl_elem_value value = { .id = info.id };
	int control = open("/dev/snd/controlC0", O_RDWR);

	info.count = read(STDIN_FILENO, value.value.bytes.data,
			  sizeof(value.value.bytes.data));
	if (ioctl(control, SNDRV_CTL_IOCTL_ELEM_ADD, &info) ||
	    ioctl(control, SNDRV_CTL_IOCTL_ELEM_WRITE, &value))
		err(1, "cannot add the control");
	return 0;
}
