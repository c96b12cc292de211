// SPDX-License-Identifier: MIT
/*
 * Reads USB descriptors.  Lengths that do not fit together are an error, since
 * nothing after them can be trusted.  Values that contradict one another are
 * only a warning: devices ship with those, and play.
 */
#include <stdarg.h>

#include "common/error.h"
#include "common/file.h"
#include "lib/usb/device.h"

enum descriptor_type {
	DEVICE = 1,
	CONFIGURATION = 2,
	INTERFACE = 4,
	ENDPOINT = 5,
	CLASS_INTERFACE = 0x24,
};

#define DEVICE_BYTES 18
#define CONFIGURATION_BYTES 9
#define CLASS_AUDIO 1
#define SUBCLASS_CONTROL 1
#define SUBCLASS_STREAMING 2
#define STREAMING_GENERAL 1
#define STREAMING_FORMAT 2

struct parser {
	struct usb_device *device;
	const uint8_t *at; /* the descriptor in hand; at[0] is its length */
	uint8_t configuration;
	uint8_t interface;
	uint8_t audio_class;
	uint8_t subclass; /* 0 outside an audio interface */
	struct drender_usb_setting *setting; /* of this interface, if any */
};

/* Where a unit keeps each field; 0 for one that it lacks. */
struct layout {
	uint8_t kind;
	uint8_t length; /* the least, not counting a list of sources */
	uint8_t type;
	uint8_t clock;
	uint8_t source; /* a single one */
	uint8_t source_count; /* the list follows, and the channels follow it */
	uint8_t channels;
};

/* By bDescriptorSubtype. */
static const struct layout class1_units[] = {
	[2] = { DRENDER_USB_INPUT_TERMINAL, 12, .type = 4, .channels = 7 },
	[3] = { DRENDER_USB_OUTPUT_TERMINAL, 9, .type = 4, .source = 7 },
	[4] = { DRENDER_USB_MIXER_UNIT, 6, .source_count = 4, .channels = 5 },
	[5] = { DRENDER_USB_SELECTOR_UNIT, 5, .source_count = 4 },
	[6] = { DRENDER_USB_FEATURE_UNIT, 7, .source = 4 },
	[7] = { DRENDER_USB_PROCESSING_UNIT, 8, .source_count = 6,
		.channels = 7 },
	[8] = { DRENDER_USB_EXTENSION_UNIT, 8, .source_count = 6,
		.channels = 7 },
};

static const struct layout class2_units[] = {
	[2] = { DRENDER_USB_INPUT_TERMINAL, 17, .type = 4, .clock = 7,
		.channels = 8 },
	[3] = { DRENDER_USB_OUTPUT_TERMINAL, 12, .type = 4, .clock = 8,
		.source = 7 },
	[4] = { DRENDER_USB_MIXER_UNIT, 6, .source_count = 4, .channels = 5 },
	[5] = { DRENDER_USB_SELECTOR_UNIT, 5, .source_count = 4 },
	[6] = { DRENDER_USB_FEATURE_UNIT, 6, .source = 4 },
	[7] = { DRENDER_USB_EFFECT_UNIT, 7, .source = 6 },
	[8] = { DRENDER_USB_PROCESSING_UNIT, 8, .source_count = 6,
		.channels = 7 },
	[9] = { DRENDER_USB_EXTENSION_UNIT, 8, .source_count = 6,
		.channels = 7 },
	[10] = { DRENDER_USB_CLOCK_SOURCE, 8, .type = 4 },
	[11] = { DRENDER_USB_CLOCK_SELECTOR, 5, .source_count = 4 },
	[12] = { DRENDER_USB_CLOCK_MULTIPLIER, 7, .source = 4 },
	[13] = { DRENDER_USB_RATE_CONVERTER, 7, .source = 4 },
};

static int no_memory(void)
{
	return failed(-ENOMEM, "no memory for USB descriptors");
}

static size_t offset(const struct parser *parser)
{
	return parser->at - parser->device->descriptors;
}

static int need(const struct parser *parser, unsigned int length,
		const char *what)
{
	if (parser->at[0] >= length)
		return 0;
	return failed(
		-EBADMSG,
		"the %s descriptor at byte %zu is too short: bLength is %u, but its fields need %u",
		what, offset(parser), parser->at[0], length);
}

static __printf(2, 3) void warn(struct usb_device *device, const char *format,
				...)
{
	va_list args;

	if (*device->public.warning)
		return;
	va_start(args, format);
	vsnprintf(device->public.warning, sizeof(device->public.warning),
		  format, args);
	va_end(args);
}

/* Makes room for one more.  The capacity is the next power of two. */
static void *grow(const void *array, unsigned int count, size_t size)
{
	if (count & (count - 1))
		return (void *)array;
	return reallocarray((void *)array, count ? 2 * count : 1, size);
}

struct drender_usb_setting *usb_add_setting(struct usb_device *device)
{
	struct drender_usb_setting *all =
		grow(device->settings, device->setting_count, sizeof(*all));

	if (!all)
		return NULL;
	device->settings = all;
	all[device->setting_count] =
		(struct drender_usb_setting){ .alsa_device = -1 };
	return &all[device->setting_count++];
}

int usb_add_rate(struct drender_usb_setting *setting, uint32_t rate)
{
	uint32_t *rates = grow(setting->rates, setting->rate_count,
			       sizeof(rate));

	if (!rates)
		return no_memory();
	rates[setting->rate_count++] = rate;
	setting->rates = rates;
	return 0;
}

/* One bitmap for all channels together, then one for each. */
static int read_features(const struct parser *parser,
			 struct drender_usb_unit *unit)
{
	const uint8_t *at = parser->at;
	bool class1 = parser->audio_class == 1;
	unsigned int first = class1 ? 6 : 5, width = class1 ? at[5] : 4;
	unsigned int bitmaps = width ? (at[0] - first - 1) / width : 0;
	uint32_t any = 0;

	if (!bitmaps)
		return need(parser, first + width + 1, "feature unit");
	for (size_t i = 0; i < bitmaps; i++)
		any |= get_le(at + first + i * width, min64(width, 4));
	unit->channels = bitmaps - 1;
	if (class1)
		unit->controls = any;
	for (int control = 0; !class1 && control < 16; control++)
		if (any >> (2 * control) & 3)
			unit->controls |= BIT(control);
	return 0;
}

static int read_unit(const struct parser *parser, const struct layout *layout,
		     struct drender_usb_unit *unit)
{
	const uint8_t *at = parser->at;
	unsigned int listed = 0;
	int err = need(parser, layout->length, "audio control");

	if (!err && layout->source_count) {
		listed = at[layout->source_count];
		err = need(parser, layout->length + listed, "audio control");
	}
	if (err)
		return err;
	*unit = (struct drender_usb_unit){
		.configuration = parser->configuration,
		.interface = parser->interface,
		.audio_class = parser->audio_class,
		.kind = layout->kind,
		.id = at[3],
		.clock = layout->clock ? at[layout->clock] : 0,
		.channels = layout->channels ? at[layout->channels + listed] :
					       0,
		.source_count = layout->source ? 1 : listed,
		.sources = at + (layout->source ?: layout->source_count + 1),
	};
	if (layout->type)
		unit->type = get_le(at + layout->type,
				    unit->kind == DRENDER_USB_CLOCK_SOURCE ? 1 :
									     2);
	if (unit->kind == DRENDER_USB_FEATURE_UNIT)
		return read_features(parser, unit);
	return 0;
}

static int add_unit(struct parser *parser)
{
	struct usb_device *device = parser->device;
	const struct layout *layout = NULL;
	unsigned int subtype = parser->at[2];
	struct drender_usb_unit *all;

	if (parser->audio_class == 1 && subtype < ARRAY_SIZE(class1_units))
		layout = &class1_units[subtype];
	if (parser->audio_class == 2 && subtype < ARRAY_SIZE(class2_units))
		layout = &class2_units[subtype];
	if (!layout || !layout->kind)
		return 0;
	all = grow(device->units, device->unit_count, sizeof(*all));
	if (!all)
		return no_memory();
	device->units = all;
	return read_unit(parser, layout, &all[device->unit_count++]);
}

static int read_general(const struct parser *parser,
			struct drender_usb_setting *setting)
{
	static const uint8_t lengths[] = { [1] = 7, [2] = 16, [3] = 23 };
	const uint8_t *at = parser->at;
	int err = need(parser, lengths[parser->audio_class], "streaming");
	unsigned int tag;

	if (err)
		return err;
	setting->terminal = at[3];
	switch (parser->audio_class) {
	case 1:
		tag = get_le(at + 5, 2) & 0xfff;
		setting->formats = tag >= 1 && tag <= 32 ? BIT(tag - 1) : 0;
		break;
	case 2:
		setting->format_type = at[5];
		setting->formats = get_le(at + 6, 4);
		setting->channels = at[10];
		break;
	default:
		setting->format_type = 1;
		setting->formats = get_le(at + 10, 4);
		setting->subslot_bytes = at[18];
		setting->bits = at[19];
	}
	return 0;
}

/* A count of 0 stands for the two ends of a range. */
static int read_rates(const struct parser *parser, unsigned int count_at,
		      struct drender_usb_setting *setting)
{
	const uint8_t *list = parser->at + count_at + 1;
	int err = need(parser, count_at + 1, "format");
	unsigned int count;

	if (err)
		return err;
	count = parser->at[count_at] ?: 2;
	if (parser->at[0] < count_at + 1 + 3 * count)
		return failed(
			-EBADMSG,
			"the format descriptor at byte %zu is too short for its %u sample rates: bLength is %u",
			offset(parser), count, parser->at[0]);
	if (!parser->at[count_at])
		setting->flags |= DRENDER_USB_RATE_RANGE;
	setting->rate_count = 0;
	for (size_t i = 0; !err && i < count; i++)
		err = usb_add_rate(setting, get_le(list + 3 * i, 3));
	return err;
}

static int read_format(const struct parser *parser,
		       struct drender_usb_setting *setting)
{
	const uint8_t *at = parser->at;
	bool class1 = parser->audio_class == 1;
	int err = need(parser, 4, "format");

	if (err)
		return err;
	setting->format_type = at[3];
	if (at[3] == 2 && class1)
		return read_rates(parser, 8, setting);
	if (at[3] != 1 && at[3] != 3)
		return 0;
	err = class1 ? read_rates(parser, 7, setting) :
		       need(parser, 6, "format");
	if (err)
		return err;
	if (class1)
		setting->channels = at[4];
	setting->subslot_bytes = at[4 + class1];
	setting->bits = at[5 + class1];
	return 0;
}

static int read_class_descriptor(struct parser *parser)
{
	int err = need(parser, 3, "audio class");

	if (err)
		return err;
	if (parser->subclass == SUBCLASS_CONTROL)
		return add_unit(parser);
	if (parser->setting && parser->at[2] == STREAMING_GENERAL)
		return read_general(parser, parser->setting);
	if (parser->setting && parser->at[2] == STREAMING_FORMAT &&
	    parser->audio_class < 3)
		return read_format(parser, parser->setting);
	return 0;
}

/* The data endpoint comes first, unless the other says that it is feedback. */
static int read_endpoint(struct parser *parser)
{
	struct drender_usb_setting *setting = parser->setting;
	const uint8_t *at = parser->at;
	int err = need(parser, 7, "endpoint");
	unsigned int packet;

	if (err || !setting)
		return err;
	if (setting->endpoint || (at[3] >> 4 & 3) == 1) {
		setting->flags |= DRENDER_USB_FEEDBACK;
		return 0;
	}
	packet = get_le(at + 4, 2);
	setting->endpoint = at[2];
	setting->sync = at[3] >> 2 & 3;
	setting->max_packet_bytes = (packet & 0x7ff) * (1 + (packet >> 11 & 3));
	if (at[2] & 0x80)
		setting->flags |= DRENDER_USB_RECORDS;
	return 0;
}

static int read_interface(struct parser *parser)
{
	const uint8_t *at = parser->at;
	int err = need(parser, 9, "interface");

	if (err)
		return err;
	parser->interface = at[2];
	parser->subclass = at[5] == CLASS_AUDIO ? at[6] : 0;
	parser->audio_class = at[7] == 0x20 ? 2 : at[7] == 0x30 ? 3 : 1;
	parser->setting = NULL;
	/* A setting without endpoints is the one that releases the bandwidth. */
	if (parser->subclass != SUBCLASS_STREAMING || !at[4])
		return 0;
	parser->setting = usb_add_setting(parser->device);
	if (!parser->setting)
		return no_memory();
	parser->setting->configuration = parser->configuration;
	parser->setting->interface = at[2];
	parser->setting->alternate = at[3];
	parser->setting->audio_class = parser->audio_class;
	return 0;
}

static int read_descriptor(struct parser *parser, size_t left)
{
	const uint8_t *at = parser->at;

	if (at[0] < 2)
		return failed(
			-EBADMSG,
			"the descriptor at byte %zu has an impossible bLength of %u",
			offset(parser), at[0]);
	if (at[0] > left)
		return failed(
			-EBADMSG,
			"the descriptor at byte %zu is truncated: bLength is %u, but wTotalLength leaves %zu",
			offset(parser), at[0], left);
	if (at[1] == INTERFACE)
		return read_interface(parser);
	if (at[1] == ENDPOINT)
		return read_endpoint(parser);
	if (at[1] == CLASS_INTERFACE && parser->subclass)
		return read_class_descriptor(parser);
	return 0;
}

static int read_configuration(struct parser *parser, size_t left)
{
	const uint8_t *start = parser->at;
	size_t total;

	if (left < CONFIGURATION_BYTES)
		return failed(
			-EBADMSG,
			"truncated: only %zu bytes of a configuration descriptor at byte %zu",
			left, offset(parser));
	total = get_le(start + 2, 2);
	if (start[1] != CONFIGURATION || start[0] < CONFIGURATION_BYTES)
		return failed(
			-EBADMSG,
			"no configuration descriptor at byte %zu: type %u, bLength %u%s",
			offset(parser), start[1], start[0],
			parser->configuration ? "; wTotalLength is wrong" : "");
	if (total < start[0] || total > left)
		return failed(
			-EBADMSG,
			"configuration %u is %s: wTotalLength is %zu, but there are %zu bytes",
			start[5], total > left ? "truncated" : "inconsistent",
			total, left);
	*parser = (struct parser){ parser->device, start,
				   .configuration = start[5] };
	for (; parser->at < start + total; parser->at += parser->at[0]) {
		int err = read_descriptor(parser, start + total - parser->at);

		if (err)
			return err;
	}
	return 0;
}

static int read_device(struct usb_device *device, size_t size)
{
	const uint8_t *start = device->descriptors;
	struct parser parser = { .device = device, .at = start };
	unsigned int promised = 1, found = 0;

	if (size < 2 || (start[1] == DEVICE && size < DEVICE_BYTES))
		return failed(
			-EBADMSG,
			"truncated: %zu bytes are too few for a device descriptor",
			size);
	if (start[1] != CONFIGURATION) {
		if (start[1] != DEVICE || start[0] != DEVICE_BYTES)
			return failed(
				-EBADMSG,
				"not binary USB descriptors: the first has type %u and bLength %u",
				start[1], start[0]);
		device->public.usb_version = get_le(start + 2, 2);
		device->public.vendor_id = get_le(start + 8, 2);
		device->public.product_id = get_le(start + 10, 2);
		promised = start[17];
		parser.at += DEVICE_BYTES;
	}
	for (; offset(&parser) < size; found++) {
		int err = read_configuration(&parser, size - offset(&parser));

		if (err)
			return err;
	}
	if (found < promised)
		return failed(
			-EBADMSG,
			"truncated: bNumConfigurations is %u, but there are %u",
			promised, found);
	return 0;
}

static bool has_unit(const struct usb_device *device, uint8_t configuration,
		     uint8_t id)
{
	for (unsigned int i = 0; i < device->unit_count; i++)
		if (device->units[i].configuration == configuration &&
		    device->units[i].id == id)
			return true;
	return false;
}

static void check_setting(struct usb_device *device,
			  const struct drender_usb_setting *setting)
{
	const char *fault = NULL;

	if (!setting->endpoint)
		fault = "has no data endpoint";
	else if (setting->audio_class == 3)
		return;
	else if (!setting->format_type)
		fault = "has no format descriptor";
	else if (!has_unit(device, setting->configuration, setting->terminal))
		fault = "is linked to a terminal that does not exist";
	else if (setting->bits > 8 * setting->subslot_bytes)
		fault = "has more bits than its subslot holds";
	else if (setting->format_type == 1 && !setting->channels)
		fault = "has no channels";
	if (fault)
		warn(device, "interface %u, alternate setting %u %s",
		     setting->interface, setting->alternate, fault);
}

static void check_unit(struct usb_device *device,
		       const struct drender_usb_unit *unit)
{
	for (unsigned int i = 0; i < unit->source_count; i++)
		if (!has_unit(device, unit->configuration, unit->sources[i]))
			warn(device,
			     "unit %u is fed by unit %u, which does not exist",
			     unit->id, unit->sources[i]);
	if (unit->clock && !has_unit(device, unit->configuration, unit->clock))
		warn(device,
		     "terminal %u runs on clock %u, which does not exist",
		     unit->id, unit->clock);
}

int usb_parse(struct usb_device **result, const void *data, size_t size)
{
	struct usb_device *device = calloc(1, sizeof(*device) + size);
	int err;

	if (!device)
		return no_memory();
	device->public.alsa_card = -1;
	if (size)
		memcpy(device->descriptors, data, size);
	err = read_device(device, size);
	if (err) {
		usb_free(device);
		return err;
	}
	for (unsigned int i = 0; i < device->setting_count; i++)
		check_setting(device, &device->settings[i]);
	for (unsigned int i = 0; i < device->unit_count; i++)
		check_unit(device, &device->units[i]);
	*result = device;
	return 0;
}
