// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reads codecs from the text of /proc/asound/cardN/codec#M, as kernels since
 * 2.6.20 or so have printed it.  Only what the codec is counts; the settings
 * that it had are ignored, as is any line that is not understood.
 */

#include <linux/ctype.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <sound/hda_verbs.h>

#include "simulator.h"

#define DEFAULT_GROUP 1

struct parser {
	struct sim_codec *codec;
	struct sim_node *node; /* the one that the lines are about */
	unsigned int inputs_due;
};

/* Returns what follows a prefix, or NULL. */
static const char *after(const char *line, const char *prefix)
{
	return strstarts(line, prefix) ? line + strlen(prefix) : NULL;
}

/* Reads the number after a label, and leaves @value alone if there is none. */
static bool field(const char *line, const char *label, u32 *value)
{
	const char *text = strstr(line, label);
	char digits[12] = "";
	size_t length;

	if (!text)
		return false;

	text = skip_spaces(text + strlen(label));
	length = strspn(text, "0123456789abcdefx");
	memcpy(digits, text, min(length, sizeof(digits) - 1));
	return !kstrtou32(digits, 0, value);
}

static u32 amp_caps(const char *line)
{
	u32 offset = 0, steps = 0, size = 0, mute = 0;

	field(line, "ofs=", &offset);
	field(line, "nsteps=", &steps);
	field(line, "stepsize=", &size);
	field(line, "mute=", &mute);
	return offset | steps << AC_AMPCAP_NUM_STEPS_SHIFT |
	       size << AC_AMPCAP_STEP_SIZE_SHIFT | mute << AC_AMPCAP_MUTE_SHIFT;
}

static u32 power_caps(const char *line)
{
	return (strstr(line, "D0") ? AC_PWRST_D0SUP | AC_PWRST_D3SUP : 0) |
	       (strstr(line, "CLKSTOP") ? AC_PWRST_CLKSTOP : 0) |
	       (strstr(line, "EPSS") ? AC_PWRST_EPSS : 0);
}

/* Old kernels printed it with "0x08%x" for "0x%08x". */
static u32 pin_caps(const char *text)
{
	u32 caps = 0;
	int digits = strcspn(text, ":") - 2;

	field(text, "", &caps);
	if (digits > 2 && digits < 8 && strstarts(text, "0x08"))
		caps &= GENMASK(4 * (digits - 2) - 1, 0);
	return caps;
}

/* Old kernels put all three on one line. */
static void parse_formats(u32 *parameters, const char *line)
{
	u32 value;

	if (field(line, "rates [", &value) || field(line, "rates ", &value))
		parameters[AC_PAR_PCM] |= value & AC_SUPPCM_RATES;
	if (field(line, "bits [", &value) || field(line, ", bits ", &value))
		parameters[AC_PAR_PCM] |= value << 16;
	if (field(line, "formats [", &value) || field(line, ", types ", &value))
		parameters[AC_PAR_STREAM] = value;
}

static int parse_inputs(struct parser *parser, char *line)
{
	struct sim_node *node = parser->node;
	char *word;
	u32 nid;

	while (parser->inputs_due && (word = strsep(&line, " "))) {
		if (!*word)
			continue;
		if (!field(word, "", &nid) || nid > U8_MAX)
			return -EINVAL;
		node->inputs[node->num_inputs++] = nid;
		parser->inputs_due--;
	}

	return 0;
}

static int start_node(struct parser *parser, const char *line)
{
	struct sim_codec *codec = parser->codec;
	u32 nid, caps;

	if (!field(line, "Node ", &nid) || !field(line, "wcaps ", &caps) ||
	    nid <= DEFAULT_GROUP || nid >= SIM_NODES)
		return -EINVAL;

	if (!codec->first_widget)
		codec->first_widget = nid;
	else if (nid != codec->end_widget)
		return -EINVAL;
	codec->end_widget = nid + 1;

	parser->node = &codec->nodes[nid];
	parser->node->parameters[AC_PAR_AUDIO_WIDGET_CAP] = caps;
	return 0;
}

static int parse_node_line(struct parser *parser, const char *line)
{
	struct sim_node *node = parser->node;
	const char *rest;

	line = after(line, "Default ") ?: line;

	if (strstarts(line, "Amp-In caps:"))
		node->parameters[AC_PAR_AMP_IN_CAP] = amp_caps(line);
	else if (strstarts(line, "Amp-Out caps:"))
		node->parameters[AC_PAR_AMP_OUT_CAP] = amp_caps(line);
	else if (strstarts(line, "Power states:"))
		node->parameters[AC_PAR_POWER_STATE] = power_caps(line);
	else if (strstarts(line, "GPIO:"))
		field(line, "io=", &node->parameters[AC_PAR_GPIO_CAP]);
	else if (strstarts(line, "Pin Default "))
		field(line, "Default ", &node->pin_config);
	else if (strstarts(line, "Connection:"))
		field(line, ":", &parser->inputs_due);
	else if (!strstarts(line, "Control") && !strstarts(line, "Device"))
		parse_formats(node->parameters, line);

	rest = after(line, "Pincap ");
	if (rest)
		node->parameters[AC_PAR_PIN_CAP] = pin_caps(rest);

	return parser->inputs_due > SIM_INPUTS - node->num_inputs ? -E2BIG : 0;
}

static int start_codec(struct parser *parser, const char *name)
{
	struct sim_codec *codec;
	unsigned int addr = 0;

	while (sim_codecs[addr])
		if (++addr == SIM_CODECS)
			return -ENOSPC;

	codec = kvzalloc(sizeof(*codec), GFP_KERNEL);
	if (!codec)
		return -ENOMEM;

	strscpy(codec->name, skip_spaces(name), sizeof(codec->name));
	codec->group = DEFAULT_GROUP;
	codec->answers_left = -1;
	sim_lose_power(codec);

	sim_codecs[addr] = codec;
	parser->codec = codec;
	parser->node = &codec->nodes[codec->group];
	return 0;
}

static int parse_line(struct parser *parser, char *line)
{
	struct sim_codec *codec = parser->codec;
	u32 *root;

	if (parser->inputs_due)
		return parse_inputs(parser, line);
	if (strstarts(line, "Codec:"))
		return start_codec(parser, after(line, "Codec:"));
	if (!codec)
		return 0;
	if (strstarts(line, "Node "))
		return start_node(parser, line);

	root = codec->nodes[AC_NODE_ROOT].parameters;
	if (field(line, "Vendor Id:", &root[AC_PAR_VENDOR_ID]) ||
	    field(line, "Revision Id:", &root[AC_PAR_REV_ID]) ||
	    field(line, "Subsystem Id:", &codec->subsystem_id))
		return 0;

	return parse_node_line(parser, line);
}

/* Adds each codec in the text at the next address.  Context: sim_lock is held. */
int sim_parse_dumps(char *text)
{
	struct parser parser = {};
	unsigned int number = 0;
	char *line;
	int err;

	while ((line = strsep(&text, "\n"))) {
		number++;
		err = parse_line(&parser, strim(line));
		if (err) {
			pr_err(SIM_NAME
			       ": cannot use line %u of the dump (error %d)\n",
			       number, err);
			return err;
		}
	}

	if (!parser.codec || parser.inputs_due) {
		pr_err(SIM_NAME
		       ": the dump has no \"Codec:\" line, or is cut short\n");
		return -EINVAL;
	}
	return 0;
}
