// SPDX-License-Identifier: MIT
/*
 * The sinks that are connected now.  Each search counts *skip down past those
 * that it finds, and returns 0 if that leaves it none to read.
 */
#include <glob.h>
#include <sound/asound.h>
#include <sys/ioctl.h>

#include "common/error.h"
#include "common/file.h"
#include "lib/hdmi/sink.h"

#define MAX_EDID_FILE_BYTES (1 << 20)
#define MAX_CARDS 32

static struct drender_hdmi *writable(const struct drender_hdmi *hdmi)
{
	return (struct drender_hdmi *)hdmi;
}

static int found(const struct drender_hdmi *hdmi, int err, const char *place)
{
	if (err)
		return failed(err, "%s: %s", place, drender_last_error());
	snprintf(writable(hdmi)->connector, sizeof(hdmi->connector), "%s",
		 place);
	return 1;
}

static int read_override(const struct drender_hdmi **hdmi, const char *path)
{
	char *data;
	ssize_t size = file_read(path, MAX_EDID_FILE_BYTES, &data);
	int err;

	if (size < 0)
		return failed(size, "DRENDER_EDID: %s: %s", path,
			      strerror(-size));
	err = drender_hdmi_parse_edid(hdmi, data, size);
	free(data);
	return found(*hdmi, err, "DRENDER_EDID");
}

/* A laptop's own panel is a connector too, but never has sound. */
static bool is_panel(const char *path)
{
	return strstr(path, "-eDP-") || strstr(path, "-LVDS-") ||
	       strstr(path, "-DSI-");
}

static int read_connector(const struct drender_hdmi **hdmi, char *path,
			  unsigned int *skip)
{
	char *data;
	ssize_t size = file_read(path, MAX_EDID_FILE_BYTES, &data);
	int result = 0;

	if (size > 0 && !is_panel(path) && !(*skip)--) {
		int err = drender_hdmi_parse_edid(hdmi, data, size);

		*strrchr(path, '/') = '\0';
		result = found(*hdmi, err, strrchr(path, '/') + 1);
	}
	free(data);
	return result;
}

static int search_connectors(const struct drender_hdmi **hdmi,
			     unsigned int *skip)
{
	glob_t edids;
	int result = 0;

	if (glob("/sys/class/drm/card*-*/edid", 0, NULL, &edids))
		return 0;
	for (size_t i = 0; !result && i < edids.gl_pathc; i++)
		result = read_connector(hdmi, edids.gl_pathv[i], skip);
	globfree(&edids);
	return result;
}

/* With nothing plugged in, the control is empty or all zeros. */
static int read_eld(const struct drender_hdmi **hdmi, int control, int card,
		    const struct snd_ctl_elem_id *id, unsigned int *skip)
{
	struct snd_ctl_elem_info info = { .id = *id };
	struct snd_ctl_elem_value value = { .id = *id };
	int device = id->device;
	const uint8_t *eld = value.value.bytes.data;
	char place[32];
	int err;

	if (ioctl(control, SNDRV_CTL_IOCTL_ELEM_INFO, &info) || !info.count ||
	    ioctl(control, SNDRV_CTL_IOCTL_ELEM_READ, &value) || !eld[0] ||
	    (*skip)--)
		return 0;
	err = drender_hdmi_parse_eld(
		hdmi, eld, min64(info.count, sizeof(value.value.bytes.data)));
	if (!err) {
		writable(*hdmi)->alsa_card = card;
		writable(*hdmi)->alsa_device = device;
	}
	snprintf(place, sizeof(place), "hw:%d,%d", card, device);
	return found(*hdmi, err, place);
}

static int search_controls(const struct drender_hdmi **hdmi, int control,
			   int card, unsigned int *skip)
{
	struct snd_ctl_elem_id id = { 0 };
	struct snd_ctl_elem_list list = { .space = 1, .pids = &id };
	int result = 0;

	for (; !result && !ioctl(control, SNDRV_CTL_IOCTL_ELEM_LIST, &list) &&
	       list.used;
	     list.offset++)
		if (!strcmp((const char *)id.name, "ELD"))
			result = read_eld(hdmi, control, card, &id, skip);
	return result;
}

static int search_cards(const struct drender_hdmi **hdmi, unsigned int *skip)
{
	int result = 0;

	for (int card = 0; !result && card < MAX_CARDS; card++) {
		char path[32];
		int control;

		snprintf(path, sizeof(path), "/dev/snd/controlC%d", card);
		control = open(path, O_RDONLY | O_CLOEXEC);
		if (control < 0)
			continue;
		result = search_controls(hdmi, control, card, skip);
		close(control);
	}
	return result;
}

int drender_hdmi_read(const struct drender_hdmi **hdmi, unsigned int index)
{
	const char *override = secure_getenv("DRENDER_EDID");

	*hdmi = NULL;
	if (override && *override)
		return index ? 0 : read_override(hdmi, override);
	return search_connectors(hdmi, &index) ?: search_cards(hdmi, &index);
}
