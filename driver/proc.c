// SPDX-License-Identifier: GPL-2.0-only
/*
 * /proc/asound/cardN/codec#M, in the layout that HD Audio tools parse.
 *
 * Settings are read from the codec, not from the driver's idea of them.  Pin
 * defaults are the ones in use, so they include a device tree's.
 */

#include <sound/info.h>

#include "codec.h"

/* Names for the values of a field, or for bits from the lowest, between bars. */
#define WIDGET_TYPES                                                       \
	"Audio Output|Audio Input|Audio Mixer|Audio Selector|Pin Complex|" \
	"Power Widget|Volume Knob Widget|Beep Generator Widget||||||||"    \
	"Vendor Defined Widget"
#define WIDGET_CAPS "|Amp-In|Amp-Out|||Stripe||||Digital||R/L|CP"
#define RATES \
	"8000|11025|16000|22050|32000|44100|48000|88200|96000|176400|192000"
#define PIN_CAPS \
	"ImpSense|Trigger|Detect|HP|OUT|IN|Balanced|HDMI|||||||||EAPD||||||||DP|||HBR"
#define DEVICES                                                              \
	"Line Out|Speaker|HP Out|CD|SPDIF Out|Digital Out|Modem Line|"       \
	"Modem Hand|Line In|Aux|Mic|Telephony|SPDIF In|Digital In|Reserved|" \
	"Other"
#define CONNECTORS \
	"Unknown|1/8|1/4|ATAPI|RCA|Optical|Digital|Analog|DIN|XLR|RJ11|Comb||||Other"
#define COLORS \
	"Unknown|Black|Grey|Blue|Green|Red|Orange|Yellow|Purple|Pink|||||White|Other"
#define DIGITAL_BITS \
	"Enabled|Validity|ValidityCfg|Preemphasis|Non-Copyright|Non-Audio|Pro|GenLevel"

static const char *find_name(const char *names, unsigned int index, int *length)
{
	for (; index && *names; names++)
		index -= *names == '|';
	*length = strchrnul(names, '|') - names;
	return names;
}

static void print_name(struct snd_info_buffer *out, const char *before,
		       const char *names, unsigned int index)
{
	int length;
	const char *name = find_name(names, index, &length);

	if (length)
		snd_iprintf(out, "%s%.*s", before, length, name);
	else
		snd_iprintf(out, "%sUNKNOWN", before);
}

/* Ends the line with the names of the bits that are set. */
static void print_bits(struct snd_info_buffer *out, const char *names, u32 bits)
{
	for (; bits; bits &= bits - 1) {
		int length;
		const char *name = find_name(names, __ffs(bits), &length);

		if (length)
			snd_iprintf(out, " %.*s", length, name);
	}
	snd_iprintf(out, "\n");
}

static void print_formats(struct snd_info_buffer *out,
			  struct drender_node *node)
{
	u32 pcm = drender_parameter(node, AC_PAR_PCM);
	u32 formats = drender_parameter(node, AC_PAR_STREAM);

	snd_iprintf(out, "    rates [0x%x]:", pcm & AC_SUPPCM_RATES);
	print_bits(out, RATES, pcm & AC_SUPPCM_RATES);
	snd_iprintf(out, "    bits [0x%x]:", pcm >> 16 & 0xff);
	print_bits(out, "8|16|20|24|32", pcm >> 16);
	snd_iprintf(out, "    formats [0x%x]:", formats & 0xf);
	print_bits(out, "PCM|FLOAT|AC3", formats);
}

static void print_amp_caps(struct snd_info_buffer *out, const char *label,
			   struct drender_node *node, unsigned int id)
{
	u32 caps = drender_parameter(node, id);

	if (!caps)
		snd_iprintf(out, "%s caps: N/A\n", label);
	else
		snd_iprintf(out,
			    "%s caps: ofs=0x%02x, nsteps=0x%02x, stepsize=0x%02x, mute=%x\n",
			    label, FIELD_GET(AC_AMPCAP_OFFSET, caps),
			    FIELD_GET(AC_AMPCAP_NUM_STEPS, caps),
			    FIELD_GET(AC_AMPCAP_STEP_SIZE, caps),
			    caps >> AC_AMPCAP_MUTE_SHIFT);
}

static void print_amps(struct snd_info_buffer *out, struct drender_node *node,
		       bool output, unsigned int count)
{
	const char *label = output ? "  Amp-Out" : "  Amp-In";
	unsigned int i;

	print_amp_caps(out, label, node,
		       output ? AC_PAR_AMP_OUT_CAP : AC_PAR_AMP_IN_CAP);
	snd_iprintf(out, "%s vals: ", label);
	for (i = 0; i < count; i++) {
		unsigned int which = output ? AC_AMP_GET_OUTPUT : i;

		snd_iprintf(out, " [0x%02x",
			    drender_read(node, AC_VERB_GET_AMP_GAIN_MUTE,
					 which | AC_AMP_GET_LEFT));
		if (node->caps & AC_WCAP_STEREO)
			snd_iprintf(out, " 0x%02x",
				    drender_read(node,
						 AC_VERB_GET_AMP_GAIN_MUTE,
						 which));
		snd_iprintf(out, "]");
	}
	snd_iprintf(out, "\n");
}

static void print_converter(struct snd_info_buffer *out,
			    struct drender_node *node)
{
	u32 value = drender_read(node, AC_VERB_GET_CONV, 0);

	snd_iprintf(out, "  Converter: stream=%u, channel=%u\n",
		    FIELD_GET(AC_CONV_STREAM, value), value & AC_CONV_CHANNEL);

	if (drender_is_digital(node)) {
		value = drender_read(node, AC_VERB_GET_DIGI_CONVERT_1, 0);
		snd_iprintf(out, "  Digital:");
		print_bits(out, DIGITAL_BITS, value);
		snd_iprintf(out, "  Digital category: 0x%x\n",
			    value >> 8 & AC_DIG2_CC);
	}

	if (node->caps & AC_WCAP_FORMAT_OVRD) {
		snd_iprintf(out, "  PCM:\n");
		print_formats(out, node);
	}
}

static void print_pin_config(struct snd_info_buffer *out, u32 config)
{
	unsigned int location = FIELD_GET(AC_DEFCFG_LOCATION, config);
	unsigned int place = location & 0xf;

	snd_iprintf(out, "  Pin Default 0x%08x:", config);
	print_name(out, " [", "Jack|N/A|Fixed|Both",
		   config >> AC_DEFCFG_PORT_CONN_SHIFT);
	print_name(out, "] ", DEVICES, FIELD_GET(AC_DEFCFG_DEVICE, config));
	print_name(out, " at ", "Ext|Int|Sep|Oth", location >> 4);
	if (place <= AC_JACK_LOC_BOTTOM)
		print_name(out, " ", "N/A|Rear|Front|Left|Right|Top|Bottom",
			   place);
	else
		print_name(out, " ",
			   "Rear Panel|Riser||Mobile-In|Drive Bar|HDMI||Mobile-Out||ATAPI",
			   (place - AC_JACK_LOC_REAR_PANEL) * 4 +
				   (location >> 4));

	print_name(out, "\n    Conn = ", CONNECTORS,
		   FIELD_GET(AC_DEFCFG_CONN_TYPE, config));
	print_name(out, ", Color = ", COLORS,
		   FIELD_GET(AC_DEFCFG_COLOR, config));
	snd_iprintf(out, "\n    DefAssociation = 0x%x, Sequence = 0x%x\n",
		    FIELD_GET(AC_DEFCFG_DEF_ASSOC, config),
		    config & AC_DEFCFG_SEQUENCE);
	if (FIELD_GET(AC_DEFCFG_MISC, config) & AC_DEFCFG_MISC_NO_PRESENCE)
		snd_iprintf(out, "    Misc = NO_PRESENCE\n");
}

static void print_pin(struct snd_info_buffer *out, struct drender_node *pin)
{
	u32 value;

	snd_iprintf(out, "  Pincap 0x%08x:", pin->pin_caps);
	print_bits(out, PIN_CAPS, pin->pin_caps);
	if (pin->pin_caps & AC_PINCAP_VREF) {
		snd_iprintf(out, "    Vref caps:");
		print_bits(out, "HIZ|50|GRD||80|100",
			   pin->pin_caps >> AC_PINCAP_VREF_SHIFT);
	}

	if (pin->pin_caps & AC_PINCAP_EAPD) {
		value = drender_read(pin, AC_VERB_GET_EAPD_BTLENABLE, 0);
		snd_iprintf(out, "  EAPD 0x%x:", value);
		print_bits(out, "BALANCED|EAPD|R/L", value);
	}

	print_pin_config(out, pin->pin_config);

	value = drender_read(pin, AC_VERB_GET_PIN_WIDGET_CONTROL, 0);
	snd_iprintf(out, "  Pin-ctls: 0x%02x:", value);
	value &= AC_PINCTL_IN_EN | AC_PINCTL_OUT_EN | AC_PINCTL_HP_EN |
		 AC_PINCTL_VREFEN;
	if (pin->pin_caps & AC_PINCAP_VREF)
		value |= BIT(8 + (value & AC_PINCTL_VREFEN));
	print_bits(out,
		   "|||||IN|OUT|HP|VREF_HIZ|VREF_50|VREF_GRD||VREF_80|VREF_100",
		   value);
}

static void print_power(struct snd_info_buffer *out, struct drender_node *node)
{
	u32 caps = drender_parameter(node, AC_PAR_POWER_STATE);
	u32 state = drender_read(node, AC_VERB_GET_POWER_STATE, 0);

	snd_iprintf(out, "  Power states: ");
	print_bits(out, "D0|D1|D2|D3|D3cold|S3D3cold|CLKSTOP|EPSS",
		   (caps & GENMASK(4, 0)) | caps >> 29 << 5);
	snd_iprintf(out, "  Power: setting=D%u, actual=D%u\n",
		    state & AC_PWRST_SETTING,
		    FIELD_GET(AC_PWRST_ACTUAL, state));
}

static void print_inputs(struct snd_info_buffer *out, struct drender_node *node)
{
	int selected = -1, i;

	snd_iprintf(out, "  Connection: %u\n", node->num_inputs);
	if (!node->num_inputs)
		return;

	if (node->num_inputs > 1 && node->type != AC_WID_AUD_MIX)
		selected = drender_read(node, AC_VERB_GET_CONNECT_SEL, 0);

	snd_iprintf(out, "    ");
	for (i = 0; i < node->num_inputs; i++)
		snd_iprintf(out, " 0x%02x%s", node->inputs[i],
			    i == selected ? "*" : "");
	snd_iprintf(out, "\n");
}

static void print_node(struct snd_info_buffer *out, struct drender_node *node)
{
	u32 caps = node->caps;
	unsigned int channels = 2 * FIELD_GET(AC_WCAP_CHAN_CNT_EXT, caps) +
				(caps & AC_WCAP_STEREO) + 1;

	snd_iprintf(out, "Node 0x%02x", node->nid);
	print_name(out, " [", WIDGET_TYPES, node->type);
	snd_iprintf(out, "] wcaps 0x%x:", caps);
	if (channels > 2)
		snd_iprintf(out, " %u-Channels", channels);
	else
		print_name(out, " ", "Mono|Stereo", channels - 1);
	print_bits(out, WIDGET_CAPS, caps);

	if (caps & AC_WCAP_IN_AMP)
		print_amps(out, node, false, node->num_in_amps);
	if (caps & AC_WCAP_OUT_AMP)
		print_amps(out, node, true, 1);

	if (node->type == AC_WID_PIN)
		print_pin(out, node);
	else if (drender_is_converter(node))
		print_converter(out, node);

	if (caps & AC_WCAP_UNSOL_CAP) {
		u32 value = drender_read(node, AC_VERB_GET_UNSOLICITED_RESPONSE,
					 0);

		snd_iprintf(out, "  Unsolicited: tag=%02x, enabled=%d\n",
			    value & AC_UNSOL_TAG, !!(value & AC_UNSOL_ENABLED));
	}
	if (caps & AC_WCAP_POWER)
		print_power(out, node);
	if (caps & AC_WCAP_CONN_LIST)
		print_inputs(out, node);
}

static void print_group(struct snd_info_buffer *out,
			struct drender_codec *codec)
{
	struct hdac_device *core = &codec->core;
	struct drender_node *group = &codec->nodes[core->afg];
	u32 gpio = drender_parameter(group, AC_PAR_GPIO_CAP);

	snd_iprintf(out, "Codec: %s %s\n", core->vendor_name, core->chip_name);
	snd_iprintf(out, "Address: %u\n", core->addr);
	snd_iprintf(out, "AFG Function Id: 0x%x (unsol %u)\n",
		    core->afg_function_id, core->afg_unsol);
	snd_iprintf(out, "Vendor Id: 0x%08x\n", core->vendor_id);
	snd_iprintf(out, "Subsystem Id: 0x%08x\n", core->subsystem_id);
	snd_iprintf(out, "Revision Id: 0x%x\n", core->revision_id);
	if (core->mfg)
		snd_iprintf(out, "Modem Function Group: 0x%x\n", core->mfg);
	else
		snd_iprintf(out, "No Modem Function Group found\n");

	snd_iprintf(out, "Default PCM:\n");
	print_formats(out, group);
	print_amp_caps(out, "Default Amp-In", group, AC_PAR_AMP_IN_CAP);
	print_amp_caps(out, "Default Amp-Out", group, AC_PAR_AMP_OUT_CAP);
	snd_iprintf(out, "State of AFG node 0x%02x:\n", core->afg);
	print_power(out, group);
	snd_iprintf(out, "GPIO: io=%u, o=%u, i=%u, unsolicited=%d, wake=%d\n",
		    gpio & AC_GPIO_IO_COUNT, FIELD_GET(AC_GPIO_O_COUNT, gpio),
		    FIELD_GET(AC_GPIO_I_COUNT, gpio),
		    !!(gpio & AC_GPIO_UNSOLICITED), !!(gpio & AC_GPIO_WAKE));
}

static void drender_proc_read(struct snd_info_entry *entry,
			      struct snd_info_buffer *out)
{
	struct drender_codec *codec = entry->private_data;
	struct drender_node *node;

	if (drender_codec_begin_io(codec))
		return;

	print_group(out, codec);
	for (node = codec->widgets; node->codec; node++)
		print_node(out, node);

	if (drender_codec_end_io(codec))
		snd_iprintf(out,
			    "The codec stopped answering; this dump is wrong\n");
}

int drender_proc_create(struct drender_codec *codec)
{
	char name[16];

	snprintf(name, sizeof(name), "codec#%u", codec->core.addr);
	return snd_card_ro_proc_new(codec->component->card->snd_card, name,
				    codec, drender_proc_read);
}
