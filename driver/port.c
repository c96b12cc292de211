// SPDX-License-Identifier: GPL-2.0-only
/* Decides from the pins' default configurations what each is, and its name. */

#include <linux/sort.h>

#include "codec.h"

/* Pins in these associations do not belong together. */
#define ASSOCIATION_RESERVED 0x0
#define ASSOCIATION_SINGLES 0xf

#define LOCATION_GROSS 0x30
#define MAX_SPEAKER_PAIRS 4

static unsigned int location(const struct drender_port *port)
{
	return FIELD_GET(AC_DEFCFG_LOCATION, port->pin->pin_config);
}

static unsigned int association(const struct drender_port *port)
{
	return FIELD_GET(AC_DEFCFG_DEF_ASSOC, port->pin->pin_config);
}

static unsigned int sequence(const struct drender_port *port)
{
	return FIELD_GET(AC_DEFCFG_SEQUENCE, port->pin->pin_config);
}

static int digital_kind(const struct drender_node *pin, unsigned int device)
{
	if (pin->pin_caps & (AC_PINCAP_HDMI | AC_PINCAP_DP))
		return DRENDER_HDMI;

	switch (device) {
	case AC_JACK_SPDIF_OUT:
	case AC_JACK_DIG_OTHER_OUT:
		return DRENDER_SPDIF_OUT;
	case AC_JACK_SPDIF_IN:
	case AC_JACK_DIG_OTHER_IN:
		return DRENDER_SPDIF_IN;
	default:
		return -ENODEV;
	}
}

static int analog_kind(const struct drender_node *pin, unsigned int device)
{
	switch (device) {
	case AC_JACK_LINE_OUT:
		/* Many a BIOS calls its built-in speaker a line out. */
		if (drender_connectivity(pin) == AC_JACK_PORT_FIXED)
			return DRENDER_SPEAKER;
		return DRENDER_LINE_OUT;
	case AC_JACK_SPEAKER:
		return DRENDER_SPEAKER;
	case AC_JACK_HP_OUT:
		return DRENDER_HEADPHONE;
	case AC_JACK_MIC_IN:
		return DRENDER_MIC;
	case AC_JACK_LINE_IN:
		return DRENDER_LINE_IN;
	case AC_JACK_CD:
		return DRENDER_CD;
	case AC_JACK_AUX:
		return DRENDER_AUX;
	default:
		return -ENODEV;
	}
}

/* Returns an enum drender_port_kind, or -ENODEV for what is not a port. */
static int kind_of(const struct drender_node *node)
{
	unsigned int device = FIELD_GET(AC_DEFCFG_DEVICE, node->pin_config);
	bool input;
	int kind;

	if (node->type != AC_WID_PIN ||
	    drender_connectivity(node) == AC_JACK_PORT_NONE)
		return -ENODEV;

	kind = drender_is_digital(node) ? digital_kind(node, device) :
					  analog_kind(node, device);
	input = (kind >= DRENDER_MIC && kind <= DRENDER_AUX) ||
		kind == DRENDER_SPDIF_IN;

	if (!(node->pin_caps & (input ? AC_PINCAP_IN : AC_PINCAP_OUT)))
		return -ENODEV;
	return kind;
}

/* By kind, then by the priority that the BIOS gave. */
static int compare_ports(const void *first, const void *second)
{
	const struct drender_port *a = first, *b = second;

	if (a->kind != b->kind)
		return (int)a->kind - (int)b->kind;
	if (association(a) != association(b))
		return (int)association(a) - (int)association(b);
	if (sequence(a) != sequence(b))
		return (int)sequence(a) - (int)sequence(b);
	return a->pin->nid - b->pin->nid;
}

/* How many ports from @first on make up one multichannel device. */
static unsigned int set_size(const struct drender_port *first)
{
	const struct drender_port *port = first + 1;

	if (first->kind > DRENDER_SPEAKER ||
	    association(first) == ASSOCIATION_RESERVED ||
	    association(first) == ASSOCIATION_SINGLES)
		return 1;

	while (port->pin && port - first < MAX_SPEAKER_PAIRS &&
	       port->kind == first->kind &&
	       association(port) == association(first) &&
	       sequence(port) != sequence(port - 1))
		port++;

	return port - first;
}

/*
 * The largest set of line outs or speakers is the multichannel one.  Its
 * sequence numbers rise in the order front, centre and LFE, surround, side;
 * a set of two has no centre.
 */
static void assign_channels(struct drender_codec *codec)
{
	static const u8 order[MAX_SPEAKER_PAIRS] = {
		DRENDER_FRONT, DRENDER_CLFE, DRENDER_SURROUND, DRENDER_SIDE
	};
	struct drender_port *port, *set = NULL;
	unsigned int size = 1, i;

	for (port = codec->ports; port->pin; port++) {
		if (set_size(port) > size) {
			size = set_size(port);
			set = port;
		}
	}
	if (!set)
		return;

	for (i = 0; i < size; i++) {
		set[i].surround = true;
		set[i].channel = order[i];
	}
	if (size == 2)
		set[1].channel = DRENDER_SURROUND;
}

int drender_ports_find(struct drender_codec *codec)
{
	struct device *dev = &codec->core.dev;
	struct drender_node *node;
	struct drender_port *port;
	unsigned int count = 0;

	for (node = codec->widgets; node->codec; node++)
		count += kind_of(node) >= 0;
	if (count > DRENDER_MAX_PORTS)
		return dev_err_probe(dev, -EINVAL,
				     "%u pins are connected; at most %d can be\n",
				     count, DRENDER_MAX_PORTS);

	codec->ports = devm_kcalloc(dev, count + 1, sizeof(*codec->ports),
				    GFP_KERNEL);
	if (!codec->ports)
		return -ENOMEM;

	port = codec->ports;
	for (node = codec->widgets; node->codec; node++) {
		if (kind_of(node) < 0)
			continue;
		port->pin = node;
		port->kind = kind_of(node);
		port++;
	}

	sort(codec->ports, count, sizeof(*codec->ports), compare_ports, NULL);
	assign_channels(codec);
	return 0;
}

unsigned int drender_ports_count(struct drender_codec *codec,
				 enum drender_port_kind kind)
{
	struct drender_port *port;
	unsigned int count = 0;

	for (port = codec->ports; port->pin; port++)
		count += port->kind == kind;
	return count;
}

static bool is_internal(const struct drender_port *port)
{
	return drender_connectivity(port->pin) == AC_JACK_PORT_FIXED ||
	       (location(port) & LOCATION_GROSS) == AC_JACK_LOC_INTERNAL;
}

/* Says where a port is, if that tells it from another of its kind. */
static const char *place(struct drender_codec *codec, struct drender_port *port)
{
	struct drender_port *other;

	if (is_internal(port))
		return port->kind == DRENDER_MIC ? "Internal " : "";
	if ((location(port) & LOCATION_GROSS) == AC_JACK_LOC_SEPARATE)
		return "Dock ";

	for (other = codec->ports; other->pin; other++) {
		if (other->kind != port->kind || is_internal(other) ||
		    location(other) == location(port))
			continue;
		if (location(port) == AC_JACK_LOC_FRONT)
			return "Front ";
		if (location(port) == AC_JACK_LOC_REAR &&
		    port->kind == DRENDER_MIC)
			return "Rear ";
	}

	return "";
}

static void name_port(struct drender_codec *codec, struct drender_port *port)
{
	static const char *const kinds[] = {
		[DRENDER_LINE_OUT] = "Line Out",
		[DRENDER_SPEAKER] = "Speaker",
		[DRENDER_HEADPHONE] = "Headphone",
		[DRENDER_MIC] = "Mic",
		[DRENDER_LINE_IN] = "Line",
		[DRENDER_CD] = "CD",
		[DRENDER_AUX] = "Aux",
		[DRENDER_SPDIF_OUT] = "SPDIF",
		[DRENDER_SPDIF_IN] = "SPDIF In",
		[DRENDER_HDMI] = "HDMI",
	};
	static const char *const pairs[] = { "Front", "Surround", "CLFE",
					     "Side" };
	struct drender_port *other;

	if (port->surround && (port->kind == DRENDER_LINE_OUT || port->channel))
		snprintf(port->name, sizeof(port->name), "%s %s",
			 kinds[port->kind], pairs[port->channel / 2]);
	else
		snprintf(port->name, sizeof(port->name), "%s%s",
			 place(codec, port), kinds[port->kind]);

	for (other = codec->ports; other < port; other++)
		port->index += !strcmp(other->name, port->name);
}

/* Drops the ports for which no path was found, and names the rest. */
void drender_ports_finish(struct drender_codec *codec)
{
	struct drender_port *port;
	unsigned int kept = 0;

	for (port = codec->ports; port->pin; port++) {
		if (port->path.length)
			codec->ports[kept++] = *port;
		else
			dev_info(&codec->core.dev,
				 "pin %#04x has no path to a converter\n",
				 port->pin->nid);
	}
	memset(&codec->ports[kept], 0, sizeof(*port));

	for (port = codec->ports; port->pin; port++) {
		port->pin->port = port;
		name_port(codec, port);
	}
}
