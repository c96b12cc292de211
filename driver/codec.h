/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A codec: its widget graph, the paths planned through it, and their state.
 *
 * Probing reads the graph (graph.c), picks the pins that the board has wired
 * (port.c) and plans a path for each (plan.c).  From then on nothing edits a
 * register in place.  A control, jack or stream changes a plain value and
 * calls drender_codec_update(), which works out afresh what every widget
 * should hold (state.c), writes what differs, and tells DAPM which connections
 * are open (dapm.c).  DAPM decides what has power.  So controls work while the
 * codec sleeps, and waking it is the same code as setting it up.
 *
 * Lock order: ASoC's PCM mutex, the card's controls_rwsem, codec->lock, the
 * DAPM mutex, codec->io_lock.
 */
#ifndef DRENDER_CODEC_H
#define DRENDER_CODEC_H

#include <linux/bitfield.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>
#include <sound/hda_chmap.h>

#include "card.h"

#define DRENDER_MAX_NODES 128 /* a verb has seven bits for the node */
#define DRENDER_MAX_INPUTS 32 /* of one widget */
#define DRENDER_MAX_PORTS 32
#define DRENDER_MAX_HOPS 10 /* widgets on one path */
#define DRENDER_MAX_PATH_AMPS (2 * DRENDER_MAX_HOPS)

/* Channel masks. */
#define DRENDER_LEFT BIT(0)
#define DRENDER_RIGHT BIT(1)
#define DRENDER_STEREO (DRENDER_LEFT | DRENDER_RIGHT)

/* The first stream channel of each speaker pair, in ALSA's order. */
enum drender_channel {
	DRENDER_FRONT = 0,
	DRENDER_SURROUND = 2,
	DRENDER_CLFE = 4,
	DRENDER_SIDE = 6,
};

/* Gains are in hundredths of a decibel throughout. */
struct drender_amp {
	struct drender_node *node;
	u32 caps;
	bool master; /* Master Playback Volume acts here */

	/* Worked out by state.c. */
	u8 open; /* channels that pass */
	int gain[2];
};

/* One widget. */
struct drender_node {
	struct drender_codec *codec;
	struct drender_port *port; /* of a pin that is in use */
	hda_nid_t nid;
	u8 type; /* AC_WID_* */
	u8 num_inputs;
	u8 num_in_amps;
	hda_nid_t *inputs; /* the connection list */
	u32 caps;
	u32 pcm_caps; /* of a converter */
	u32 pin_caps;
	u32 pin_config;
	struct drender_amp *in_amps;
	struct drender_amp out_amp;

	/* The paths that have claimed it, and a mask of the inputs they take. */
	u8 users;
	u32 claimed;

	/* Worked out by state.c. */
	u32 open; /* mask of the inputs that carry a signal */
	struct drender_stream *stream; /* of a converter */
	u8 channel; /* of a converter: enum drender_channel */
	u8 pin_control; /* while it has power */

	/* What DAPM has been told, and its verdict. */
	const char *name;
	u32 routed;
	struct drender_stream *routed_stream;
	bool powered;

	/* The last values of the verbs that the regmap does not cache. */
	u8 sent_power;
	u8 sent_stream;
	u16 sent_format;
};

/* A way through the graph, source first.  A length of 0 means none. */
struct drender_path {
	u8 length;
	u8 nid[DRENDER_MAX_HOPS];
	u8 input[DRENDER_MAX_HOPS]; /* by which nid[i] hears nid[i - 1] */
};

/* The value behind a volume control and its switch. */
struct drender_level {
	struct drender_codec *codec;
	int min_gain;
	int step;
	u8 max; /* 0 if there is no volume */
	u8 value[2];
	u8 on; /* channel mask */
	unsigned int tlv[4];
};

enum drender_port_kind {
	DRENDER_LINE_OUT,
	DRENDER_SPEAKER,
	DRENDER_HEADPHONE,
	DRENDER_MIC,
	DRENDER_LINE_IN,
	DRENDER_CD,
	DRENDER_AUX,
	DRENDER_SPDIF_OUT,
	DRENDER_SPDIF_IN,
	DRENDER_HDMI,
};

/* A pin that the board has wired to something. */
struct drender_port {
	struct drender_node *pin;
	enum drender_port_kind kind;
	char name[24];
	u8 index; /* among ports of the same name */
	struct drender_pcm *pcm;

	/* From a DAC to an output, or from an input to an ADC. */
	struct drender_path path;
	/* From an input to the monitor mixer, or from there to an output. */
	struct drender_path monitor;

	/* An output's own volume, or the level at which an input is heard. */
	struct drender_level level;
	struct drender_amp *level_amp;

	/* Analogue outputs. */
	u8 channel; /* enum drender_channel */
	bool surround; /* one of the multichannel set */
	bool has_mute; /* an amplifier mutes it and no other */
	bool rerouted; /* @monitor replaces @path instead of joining it */
	bool disabled; /* as DAPM has been told */

	/* Analogue inputs. */
	struct drender_amp *capture_amp;
	struct drender_amp *boost_amp;
	struct drender_level boost;

	struct snd_jack *jack;
	bool detects; /* reports plugging by unsolicited responses */
	bool detects_in_d3;
	bool present;
};

/* One direction of a PCM. */
struct drender_stream {
	struct drender_pcm *pcm;
	struct drender_port *port; /* if it is digital */
	char name[28]; /* of its DAPM widget */
	bool open;
	u8 tag; /* 0 unless it is prepared */
	u8 channels;
	u16 format;
	struct drender_level enable; /* the IEC958 switch */
	u16 status; /* IEC958 channel status, as AC_DIG1_* and category */
};

#define DRENDER_ELD_SIZE 256
#define DRENDER_ELD_RATES 7 /* 32 to 192 kHz */

/* What a display says of itself. */
struct drender_eld {
	unsigned int size; /* 0 without a valid one */
	u8 bytes[DRENDER_ELD_SIZE];
};

struct drender_hdmi {
	struct drender_eld eld;
	struct snd_kcontrol *eld_control;
	u8 max_channels[DRENDER_ELD_RATES]; /* from the ELD as it was at open */
	unsigned char chmap[8];
	bool chmap_set; /* by the user, for this open */
};

enum drender_pcm_type {
	DRENDER_PCM_ANALOG,
	DRENDER_PCM_SPDIF,
	DRENDER_PCM_HDMI,
};

struct drender_pcm {
	struct drender_codec *codec;
	enum drender_pcm_type type;
	int device; /* ALSA's number for it */
	char name[16];
	struct drender_stream streams[2];
	struct drender_hdmi *hdmi;
};

enum drender_auto_mute {
	DRENDER_AUTO_MUTE_OFF,
	DRENDER_AUTO_MUTE_SPEAKER,
	DRENDER_AUTO_MUTE_ALL,
};

/* What firmware says of a codec beyond its pins. */
struct drender_board {
	struct fwnode_handle *fwnode;
	struct gpio_desc *amplifier;
	u8 gpio_mask; /* the codec's own GPIOs that switch amplifiers */
	u8 gpio_active_low;
};

struct drender_codec {
	struct hdac_device core;
	struct drender_board board;
	struct snd_soc_component *component;
	int probe_error;

	/* Fixed once it has been probed.  Each array ends with a zeroed entry. */
	struct drender_node *nodes; /* indexed by node id */
	struct drender_node *widgets; /* the nodes after the function groups */
	struct drender_port *ports;
	struct drender_pcm *pcms;
	struct snd_soc_dai_driver *dais; /* one for each PCM */
	unsigned int num_pcms;
	struct drender_path monitor_feed; /* a DAC to the monitor mixer */
	struct hdac_chmap chmap;
	bool has_jacks;

	/* Guards control values, jack and stream state, claims and routes. */
	struct mutex lock;
	struct drender_level master;
	struct drender_level capture;
	struct drender_port *source; /* the input that is recorded */
	enum drender_auto_mute auto_mute;
	struct work_struct jack_work;

	/* Guards verbs.  What state.c works out is written under both locks. */
	struct mutex io_lock;
	bool awake;
	int error; /* of the first verb to fail since it woke */
};

static inline struct drender_codec *to_drender_codec(struct hdac_device *core)
{
	return container_of(core, struct drender_codec, core);
}

static inline bool drender_is_analog_output(const struct drender_port *port)
{
	return port->kind <= DRENDER_HEADPHONE;
}

static inline bool drender_is_analog_input(const struct drender_port *port)
{
	return port->kind >= DRENDER_MIC && port->kind <= DRENDER_AUX;
}

static inline bool drender_is_digital(const struct drender_node *node)
{
	return node->caps & AC_WCAP_DIGITAL;
}

static inline bool drender_is_converter(const struct drender_node *node)
{
	return node->type == AC_WID_AUD_OUT || node->type == AC_WID_AUD_IN;
}

/* Signals pass through these, and begin or end at all other widgets. */
static inline bool drender_is_junction(const struct drender_node *node)
{
	return node->type == AC_WID_AUD_MIX || node->type == AC_WID_AUD_SEL;
}

/* Returns an AC_JACK_PORT_* value. */
static inline unsigned int drender_connectivity(const struct drender_node *pin)
{
	return pin->pin_config >> AC_DEFCFG_PORT_CONN_SHIFT;
}

static inline int drender_amp_steps(const struct drender_amp *amp)
{
	return FIELD_GET(AC_AMPCAP_NUM_STEPS, amp->caps);
}

/* The step that is 0 dB. */
static inline int drender_amp_offset(const struct drender_amp *amp)
{
	return FIELD_GET(AC_AMPCAP_OFFSET, amp->caps);
}

static inline int drender_amp_step(const struct drender_amp *amp)
{
	return (FIELD_GET(AC_AMPCAP_STEP_SIZE, amp->caps) + 1) * 25;
}

/* codec.c */
extern struct hdac_driver drender_codec_driver;
struct drender_codec *drender_codec_new(struct drender_card *card,
					unsigned int addr);
int drender_codec_register(struct drender_codec *codec);
void drender_codec_free(struct drender_codec *codec);
int drender_codec_begin_io(struct drender_codec *codec);
int drender_codec_end_io(struct drender_codec *codec);
u32 drender_read(struct drender_node *node, unsigned int verb,
		 unsigned int payload);
void drender_write(struct drender_node *node, unsigned int verb,
		   unsigned int payload);
u32 drender_parameter(struct drender_node *node, unsigned int id);

/* board.c */
int drender_board_get(struct drender_codec *codec);
void drender_board_put(struct drender_codec *codec);
int drender_board_override_pins(struct drender_codec *codec);
const char *drender_board_model(struct drender_codec *codec);
void drender_board_switch_amplifiers(struct drender_codec *codec);

/* graph.c */
int drender_graph_read(struct drender_codec *codec);

/* path.c */
bool drender_path_find(struct drender_node *source, struct drender_node *sink,
		       struct drender_path *path);
void drender_path_claim(struct drender_codec *codec,
			const struct drender_path *path);
void drender_path_release(struct drender_codec *codec,
			  const struct drender_path *path);
struct drender_node *drender_path_converter(struct drender_codec *codec,
					    const struct drender_path *path);
unsigned int drender_path_amps(struct drender_codec *codec,
			       const struct drender_path *path,
			       struct drender_amp **amps);

/* port.c */
int drender_ports_find(struct drender_codec *codec);
void drender_ports_finish(struct drender_codec *codec);
unsigned int drender_ports_count(struct drender_codec *codec,
				 enum drender_port_kind kind);

/* plan.c */
int drender_plan(struct drender_codec *codec);
bool drender_plan_digital(struct drender_port *port);

/* state.c */
int drender_codec_update(struct drender_codec *codec);
void drender_state_restore(struct drender_codec *codec);
void drender_state_set_power(struct drender_node *node, bool on);

/* dapm.c */
int drender_dapm_create(struct drender_codec *codec);
int drender_dapm_update(struct drender_codec *codec);

/* pcm.c */
int drender_pcms_create(struct drender_codec *codec);
int drender_pcm_add_controls(struct drender_pcm *pcm, struct snd_pcm *snd_pcm);

/* mixer.c */
void drender_mixer_init(struct drender_codec *codec);
int drender_mixer_add_controls(struct drender_codec *codec);
int drender_add_control(struct drender_codec *codec,
			const struct snd_kcontrol_new *template, void *data);
int drender_add_switch(struct drender_level *level, const char *name);
int drender_control_changed(struct drender_codec *codec, bool changed);

/* jack.c */
void drender_jacks_init(struct drender_codec *codec);
int drender_jacks_create(struct drender_codec *codec);
void drender_jacks_start(struct drender_codec *codec);
void drender_jacks_stop(struct drender_codec *codec);
void drender_jacks_changed(struct drender_codec *codec);
bool drender_auto_muted(const struct drender_port *port);

/* iec958.c */
void drender_iec958_init(struct drender_stream *stream);
u16 drender_iec958_converter_bits(const struct drender_stream *stream);
int drender_iec958_add_controls(struct drender_pcm *pcm);

/* hdmi.c */
int drender_hdmi_add_controls(struct drender_pcm *pcm, struct snd_pcm *snd_pcm);
void drender_hdmi_set_open(struct drender_pcm *pcm, bool open);
void drender_hdmi_sense(struct drender_pcm *pcm, bool eld_valid);
void drender_hdmi_setup(struct drender_pcm *pcm);

/* eld.c */
void drender_eld_read(struct drender_node *pin, struct drender_eld *eld);
bool drender_eld_is_displayport(const struct drender_eld *eld);
u8 drender_eld_speakers(const struct drender_eld *eld);
int drender_eld_constrain(struct drender_hdmi *hdmi,
			  struct snd_pcm_runtime *runtime);

/* proc.c */
#ifdef CONFIG_SND_PROC_FS
int drender_proc_create(struct drender_codec *codec);
#else
static inline int drender_proc_create(struct drender_codec *codec)
{
	return 0;
}
#endif

#endif
