// SPDX-License-Identifier: MIT
/* drender usb: what USB audio devices say that they can do. */
#include <drender/usb.h>

#include "cli/command.h"
#include "cli/json.h"
#include "common/file.h"

#define MAX_DEVICES 256
#define MAX_FILE_BYTES (1 << 20)
#define NAME_FROM(names, index) \
	((size_t)(index) < ARRAY_SIZE(names) ? (names)[index] : NULL)

static const char *const kinds[] = {
	"",
	"input terminal",
	"output terminal",
	"mixer unit",
	"selector unit",
	"feature unit",
	"effect unit",
	"processing unit",
	"extension unit",
	"clock source",
	"clock selector",
	"clock multiplier",
	"rate converter",
};

static const char *const syncs[] = { "none", "asynchronous", "adaptive",
				     "synchronous" };

static const char *const clock_types[] = {
	"external",
	"internal fixed",
	"internal variable",
	"internal programmable",
};

static const char *const controls[] = {
	"mute",		  "volume",    "bass",		 "mid",
	"treble",	  "equaliser", "automatic gain", "delay",
	"bass boost",	  "loudness",  "input gain",	 "input pad",
	"phase inverter", "underflow", "overflow",
};

static const char *const plain_formats[] = { "PCM", "PCM8", "float", "A-law",
					     "mu-law" };
static const char *const compressed_formats[] = { "MPEG", "AC-3", "WMA",
						  "DTS" };

/* A type that is not here takes the name of its group, such as 0x0200. */
static const struct {
	uint16_t type;
	const char *name;
} terminal_types[] = {
	{ 0x0101, "USB streaming" },
	{ 0x0100, "USB" },
	{ 0x0200, "microphone" },
	{ 0x0302, "headphones" },
	{ 0x0303, "head-mounted display" },
	{ 0x0300, "speaker" },
	{ 0x0401, "handset" },
	{ 0x0402, "headset" },
	{ 0x0400, "speakerphone" },
	{ 0x0500, "telephone" },
	{ 0x0601, "analogue connector" },
	{ 0x0602, "digital interface" },
	{ 0x0603, "line connector" },
	{ 0x0605, "S/PDIF" },
	{ 0x0600, "external connector" },
	{ 0x0700, "embedded function" },
};

/* NULL for a unit that has no type. */
static const char *type_name(const struct drender_usb_unit *unit)
{
	if (unit->kind == DRENDER_USB_CLOCK_SOURCE)
		return clock_types[unit->type & 3];
	if (unit->kind > DRENDER_USB_OUTPUT_TERMINAL)
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(terminal_types); i++)
		if (terminal_types[i].type == unit->type ||
		    terminal_types[i].type == (unit->type & 0xff00))
			return terminal_types[i].name;
	return "unknown";
}

static const char *format_name(const struct drender_usb_setting *setting)
{
	int first = ffs((int)setting->formats) - 1;

	if (setting->format_type == 3)
		return "IEC 61937";
	if (setting->format_type == 2)
		return NAME_FROM(compressed_formats, first) ?: "compressed";
	return NAME_FROM(plain_formats, first) ?:
		       first == 31	       ? "raw" :
						 "unknown";
}

static const char *direction(const struct drender_usb_setting *setting)
{
	return setting->flags & DRENDER_USB_RECORDS ? "capture" : "playback";
}

static void unit_json(const struct drender_usb_unit *unit)
{
	json_object(NULL);
	json_integer("configuration", unit->configuration);
	json_integer("interface", unit->interface);
	json_integer("class", unit->audio_class);
	json_integer("id", unit->id);
	json_string("kind", kinds[unit->kind]);
	json_integer("type", unit->type);
	json_string("type_name", type_name(unit));
	json_integer("channels", unit->channels);
	json_integer("clock", unit->clock);
	json_array("sources");
	for (uint32_t i = 0; i < unit->source_count; i++)
		json_integer(NULL, unit->sources[i]);
	json_end();
	json_array("controls");
	for (size_t bit = 0; bit < ARRAY_SIZE(controls); bit++)
		if (unit->controls & BIT(bit))
			json_string(NULL, controls[bit]);
	json_end();
	json_end();
}

static void setting_json(const struct drender_usb_setting *setting)
{
	json_object(NULL);
	json_integer("configuration", setting->configuration);
	json_integer("interface", setting->interface);
	json_integer("alternate", setting->alternate);
	json_integer("class", setting->audio_class);
	json_string("direction", direction(setting));
	json_string("format", format_name(setting));
	json_integer("format_type", setting->format_type);
	json_integer("channels", setting->channels);
	json_integer("bits", setting->bits);
	json_integer("subslot_bytes", setting->subslot_bytes);
	json_array("rates");
	for (uint32_t i = 0; i < setting->rate_count; i++)
		json_integer(NULL, setting->rates[i]);
	json_end();
	json_bool("continuous", setting->flags & DRENDER_USB_RATE_RANGE);
	json_bool("rates_from_kernel",
		  setting->flags & DRENDER_USB_KERNEL_RATES);
	json_string("sync", syncs[setting->sync]);
	json_bool("feedback", setting->flags & DRENDER_USB_FEEDBACK);
	json_integer("terminal", setting->terminal);
	json_integer("endpoint", setting->endpoint);
	json_integer("max_packet_bytes", setting->max_packet_bytes);
	json_integer("alsa_device", setting->alsa_device);
	json_end();
}

static void print_json(const struct drender_usb *usb)
{
	char text[16];

	json_object(NULL);
	snprintf(text, sizeof(text), "USB%u", usb->number);
	json_string("name", usb->number ? text : NULL);
	snprintf(text, sizeof(text), "%04x:%04x", usb->vendor_id,
		 usb->product_id);
	json_string("id", text);
	json_string("manufacturer", usb->manufacturer);
	json_string("product", usb->product);
	json_string("port", usb->port);
	json_integer("configuration", usb->configuration);
	json_integer("alsa_card", usb->alsa_card);
	json_string("warning", *usb->warning ? usb->warning : NULL);
	json_array("units");
	for (unsigned int i = 0; drender_usb_unit(usb, i); i++)
		unit_json(drender_usb_unit(usb, i));
	json_end();
	json_array("settings");
	for (unsigned int i = 0; drender_usb_setting(usb, i); i++)
		setting_json(drender_usb_setting(usb, i));
	json_end();
	json_end();
}

static void print_unit(const struct drender_usb_unit *unit)
{
	printf("    %s %u", kinds[unit->kind], unit->id);
	if (type_name(unit))
		printf(", %s", type_name(unit));
	if (unit->channels)
		printf(", %u channel%s", unit->channels,
		       unit->channels > 1 ? "s" : "");
	for (uint32_t i = 0; i < unit->source_count; i++)
		printf("%s%u", i ? " " : ", from ", unit->sources[i]);
	if (unit->clock)
		printf(", clock %u", unit->clock);
	for (size_t bit = 0; bit < ARRAY_SIZE(controls); bit++)
		if (unit->controls & BIT(bit))
			printf(", %s", controls[bit]);
	putchar('\n');
}

static void print_setting(const struct drender_usb_setting *setting)
{
	const char *between = setting->flags & DRENDER_USB_RATE_RANGE ? " to " :
									" ";

	printf("    interface %u, alternate %u: %s, %s, %u channel%s, %u bits in %u byte%s, %s\n",
	       setting->interface, setting->alternate, direction(setting),
	       format_name(setting), setting->channels,
	       setting->channels == 1 ? "" : "s", setting->bits,
	       setting->subslot_bytes, setting->subslot_bytes == 1 ? "" : "s",
	       setting->sync ? syncs[setting->sync] : "no synchronisation");
	printf("      rates:");
	for (uint32_t i = 0; i < setting->rate_count; i++)
		printf("%s%u", i ? between : " ", setting->rates[i]);
	puts(setting->rate_count ? " Hz" : " known only to a bound driver");
}

static void print_heading(const struct drender_usb *usb, unsigned int number,
			  unsigned int audio_class, unsigned int *shown_class)
{
	if (*shown_class == audio_class)
		return;
	*shown_class = audio_class;
	printf("  configuration %u%s: ", number,
	       number == usb->configuration ? " (in use)" : "");
	if (audio_class)
		printf("USB Audio class %u\n", audio_class);
	else
		puts("vendor's own protocol");
}

static void print_configuration(const struct drender_usb *usb,
				unsigned int number)
{
	const struct drender_usb_setting *setting;
	const struct drender_usb_unit *unit;
	unsigned int shown_class = UINT_MAX;

	for (unsigned int i = 0; (unit = drender_usb_unit(usb, i)); i++) {
		if (unit->configuration != number)
			continue;
		print_heading(usb, number, unit->audio_class, &shown_class);
		print_unit(unit);
	}
	for (unsigned int i = 0; (setting = drender_usb_setting(usb, i)); i++) {
		if (setting->configuration != number)
			continue;
		print_heading(usb, number, setting->audio_class, &shown_class);
		print_setting(setting);
	}
}

static void print_text(const struct drender_usb *usb)
{
	if (usb->number)
		printf("USB%u: ", usb->number);
	printf("%04x:%04x", usb->vendor_id, usb->product_id);
	if (*usb->product)
		printf(" %s", QUOTED(usb->product));
	if (*usb->manufacturer)
		printf(" (%s)", QUOTED(usb->manufacturer));
	if (usb->alsa_card >= 0)
		printf(", ALSA card %d", usb->alsa_card);
	else if (usb->number)
		printf(", no driver");
	putchar('\n');
	for (unsigned int number = 0; number <= UINT8_MAX; number++)
		print_configuration(usb, number);
	if (!drender_usb_setting(usb, 0))
		puts("  no audio class streaming interface");
}

static void print_and_free(const struct drender_usb *usb, bool json)
{
	if (json)
		print_json(usb);
	else
		print_text(usb);
	if (*usb->warning)
		fail("warning: %s", usb->warning);
	drender_usb_free(usb);
}

static int show_file(const char *path, bool json)
{
	const struct drender_usb *usb;
	char *data;
	ssize_t size = file_read(path, MAX_FILE_BYTES, &data);
	int err;

	if (size < 0)
		return fail("%s: %s", QUOTED(path), strerror(-size));
	err = drender_usb_parse(&usb, data, size);
	free(data);
	if (err)
		return fail("%s: %s", QUOTED(path), drender_last_error());
	/* Only a connected device is excused, since it may play all the same. */
	if (*usb->warning) {
		err = fail("%s: %s", QUOTED(path), usb->warning);
		drender_usb_free(usb);
		return err;
	}
	if (json)
		json_array(NULL);
	print_and_free(usb, json);
	if (json)
		json_end();
	return 0;
}

/* A faulty device does not hide the others. */
static int show_connected(const uint32_t *numbers, int count, bool json)
{
	int status = 0;

	if (json)
		json_array(NULL);
	else if (!count)
		puts("No USB audio device is connected.");
	for (int i = 0; i < count; i++) {
		const struct drender_usb *usb;
		int err = drender_usb_read(&usb, numbers[i]);

		if (err)
			status = library_result(err);
		else
			print_and_free(usb, json);
	}
	if (json)
		json_end();
	return status;
}

static int show_usb(const struct invocation *call)
{
	const char *file = option_value(call, "descriptors"),
		   *name = call->argv[0];
	bool json = option_given(call, "json");
	uint32_t numbers[MAX_DEVICES];
	long number;
	int status;

	if (file && name)
		return usage_error("give a device or --descriptors, not both");
	if (file)
		return show_file(file, json);
	if (!name) {
		int count = drender_usb_list(numbers, MAX_DEVICES);

		return show_connected(numbers, min64(count, MAX_DEVICES), json);
	}
	status = parse_integer("the n of USB<n>",
			       strncasecmp(name, "USB", 3) ? name : name + 3, 1,
			       INT_MAX, &number);
	if (status)
		return status;
	numbers[0] = number;
	return show_connected(numbers, 1, json);
}

static const struct command usb_command = {
	.name = "usb",
	.group = GROUP_DEVICES,
	.usage = "[USB<n>]",
	.summary = "Describe USB audio devices",
	.details =
		"Shows each device's terminals, units and clocks, and the format of each\n"
		"alternate setting.  It needs no daemon.  A file is a copy of\n"
		"/sys/bus/usb/devices/*/descriptors; class 2 and 3 rates are not in it.",
	.options = OPTIONS({ "descriptors", 'd', "FILE",
			     "Read saved binary descriptors", "@files" },
			   JSON_OPTION),
	.max_args = 1,
	.run = show_usb,
};
REGISTER_COMMAND(usb_command);
