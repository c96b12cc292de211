// SPDX-License-Identifier: MIT
/* drender hdmi: the sound that displays and receivers accept. */
#include <drender/hdmi.h>

#include "cli/command.h"
#include "cli/json.h"
#include "common/file.h"

#define MAX_FILE_BYTES (1 << 20)
#define SPEAKER_BITS 24

static const char *speaker(const struct drender_hdmi *hdmi, unsigned int bit)
{
	return hdmi->speakers & BIT(bit) ? drender_hdmi_speaker_name(bit) :
					   NULL;
}

static void format_json(const struct drender_hdmi_format *format)
{
	json_object(NULL);
	json_array("raw");
	for (size_t i = 0; i < sizeof(format->raw); i++)
		json_integer(NULL, format->raw[i]);
	json_end();
	json_integer("code", format->code);
	json_integer("extension", format->extension);
	json_string("name", format->name);
	json_integer("channels", format->channels);
	json_array("rates");
	for (const uint32_t *rate = format->rates; *rate; rate++)
		json_integer(NULL, *rate);
	json_end();
	json_array("bits");
	for (const uint8_t *bits = format->bits; *bits; bits++)
		json_integer(NULL, *bits);
	json_end();
	json_integer("max_bit_rate", format->max_bit_rate);
	json_end();
}

static void print_json(const struct drender_hdmi *hdmi)
{
	json_object(NULL);
	json_string("source",
		    hdmi->flags & DRENDER_HDMI_FROM_ELD ? "ELD" : "EDID");
	json_string("connector", hdmi->connector);
	json_string("name", hdmi->name);
	json_string("manufacturer", hdmi->manufacturer);
	json_integer("product", hdmi->product);
	json_string("warning", *hdmi->warning ? hdmi->warning : NULL);
	json_bool("basic_audio", hdmi->flags & DRENDER_HDMI_BASIC_AUDIO);
	json_array("formats");
	for (unsigned int i = 0; drender_hdmi_format(hdmi, i); i++)
		format_json(drender_hdmi_format(hdmi, i));
	json_end();
	json_bool("has_speaker_allocation",
		  hdmi->flags & DRENDER_HDMI_HAS_SPEAKERS);
	json_integer("speaker_mask", hdmi->speakers);
	json_array("speakers");
	for (unsigned int bit = 0; bit < SPEAKER_BITS; bit++)
		if (speaker(hdmi, bit))
			json_string(NULL, speaker(hdmi, bit));
	json_end();
	json_end();
}

static void print_format(const struct drender_hdmi_format *format)
{
	const uint8_t *raw = format->raw;

	printf("  %02x %02x %02x  %s", raw[0], raw[1], raw[2], format->name);
	if (format->channels)
		printf(", %u channel%s", format->channels,
		       format->channels > 1 ? "s" : "");
	for (int i = 0; format->rates[i]; i++)
		printf("%s%g%s", i ? " " : ", ", format->rates[i] / 1000.0,
		       format->rates[i + 1] ? "" : " kHz");
	for (int i = 0; format->bits[i]; i++)
		printf("%s%u%s", i ? " " : ", ", format->bits[i],
		       format->bits[i + 1] ? "" : " bits");
	if (format->max_bit_rate)
		printf(", up to %u kb/s", format->max_bit_rate / 1000);
	putchar('\n');
}

static void print_text(const struct drender_hdmi *hdmi)
{
	printf("%s%s%s (%s %04x), from its %s\n", hdmi->connector,
	       *hdmi->connector ? ": " : "",
	       *hdmi->name ? hdmi->name : "Unnamed", hdmi->manufacturer,
	       hdmi->product,
	       hdmi->flags & DRENDER_HDMI_FROM_ELD ? "ELD" : "EDID");
	for (unsigned int i = 0; drender_hdmi_format(hdmi, i); i++)
		print_format(drender_hdmi_format(hdmi, i));
	if (!drender_hdmi_format(hdmi, 0))
		printf("  no audio descriptors%s\n",
		       hdmi->flags & DRENDER_HDMI_BASIC_AUDIO ?
			       ", but basic audio" :
			       "");
	if (!(hdmi->flags & DRENDER_HDMI_HAS_SPEAKERS))
		return;
	printf("  speakers (0x%02x):", hdmi->speakers);
	for (unsigned int bit = 0; bit < SPEAKER_BITS; bit++)
		if (speaker(hdmi, bit))
			printf(" %s", speaker(hdmi, bit));
	puts(hdmi->speakers ? "" : " none");
}

static void print_and_free(const struct drender_hdmi *hdmi, bool json)
{
	if (json)
		print_json(hdmi);
	else
		print_text(hdmi);
	if (*hdmi->warning)
		fail("warning: %s", hdmi->warning);
	drender_hdmi_free(hdmi);
}

static int show_file(const char *path, bool eld, bool json)
{
	const struct drender_hdmi *hdmi;
	char *data;
	ssize_t size = file_read(path, MAX_FILE_BYTES, &data);
	int err;

	if (size < 0)
		return fail("%s: %s", QUOTED(path), strerror(-size));
	err = eld ? drender_hdmi_parse_eld(&hdmi, data, size) :
		    drender_hdmi_parse_edid(&hdmi, data, size);
	free(data);
	if (err)
		return fail("%s: %s", QUOTED(path), drender_last_error());
	if (json)
		json_array(NULL);
	print_and_free(hdmi, json);
	if (json)
		json_end();
	return 0;
}

static int show_connected(bool json)
{
	const struct drender_hdmi *hdmi;
	unsigned int index = 0;
	int status = 0, found;

	if (json)
		json_array(NULL);
	for (; (found = drender_hdmi_read(&hdmi, index)); index++)
		if (found < 0)
			status = library_result(found);
		else
			print_and_free(hdmi, json);
	if (json)
		json_end();
	else if (!index)
		puts("No display or receiver is connected.");
	return status;
}

static int show_hdmi(const struct invocation *call)
{
	const char *edid = option_value(call, "edid"),
		   *eld = option_value(call, "eld");
	bool json = option_given(call, "json");

	if (edid && eld)
		return usage_error("give --edid or --eld, not both");
	if (edid || eld)
		return show_file(edid ?: eld, eld, json);
	return show_connected(json);
}

static const struct command hdmi_command = {
	.name = "hdmi",
	.group = GROUP_DEVICES,
	.summary = "Show the sound that displays and receivers accept",
	.details =
		"Decodes each graphics connector's EDID and each sound card's ELD: every\n"
		"short audio descriptor, after its three raw bytes, and the speakers.  It\n"
		"needs no daemon.",
	.options = OPTIONS({ "edid", 'e', "FILE",
			     "Read a saved EDID, binary or hex", "@files" },
			   { "eld", 0, "FILE", "Read a saved binary ELD",
			     "@files" },
			   JSON_OPTION),
	.run = show_hdmi,
};
REGISTER_COMMAND(hdmi_command);
