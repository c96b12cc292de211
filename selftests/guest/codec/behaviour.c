// SPDX-License-Identifier: MIT
/* Plugs, displays, sleep and controls, on the made-up codecs in dumps/. */

#include <kselftest.h>

#include "bench.h"

#define MIXER_ID(name) "iface=MIXER,name='" name "'"
#define JACK_ID(name) "iface=CARD,name='" name " Jack'"
#define ELD_ID "iface=PCM,name='ELD',device=3"

/* Nodes of laptop.txt, desktop.txt and hdmi.txt. */
enum {
	LAPTOP_DAC = 0x02,
	LAPTOP_ADC = 0x04,
	SPEAKER_PIN = 0x09,
	PHONES_PIN,
	DOCK_PIN,
	MIC_PIN
};
enum {
	SPDIF_DAC = 0x06,
	CLFE_PIN = 0x0e
};
enum {
	HDMI_DAC = 0x02,
	HDMI_PIN = 0x04
};

#define SILENT (-1000000)

/*
 * ELDs: the version, the length, no name, the count of descriptors and the
 * link, the speakers, and after 12 more bytes the descriptors.
 */
#define ELD(flags, speakers, descriptors) \
	"1000080000" flags "00" speakers "000000000000000000000000" descriptors
/* Stereo, 16 bits, to 48 kHz. */
#define TELEVISION ELD("10", "01", "090701")
/* 24 bits: 8 channels to 96 kHz and stereo to 192 kHz; also AC-3. */
#define RECEIVER        \
	ELD("30", "4f", \
	    "0f1f07"    \
	    "097f07"    \
	    "150750")
#define DISPLAYPORT ELD("14", "01", "090701")

static void load(const char *first, const char *second)
{
	bench_add_dump(first);
	if (second)
		bench_add_dump(second);
	require(!bench_probe(), "probe");
}

static snd_pcm_t *start(int device, snd_pcm_stream_t direction,
			unsigned int channels)
{
	snd_pcm_t *pcm;

	require(!bench_open(&pcm, device, direction), "open");
	require(!bench_prepare(pcm, SND_PCM_FORMAT_S16_LE, channels, 48000),
		"prepare");
	return pcm;
}

static const struct sim_settings *settings(unsigned int nid)
{
	return &bench_registers(0)->nodes[nid].settings;
}

static void expect_level(unsigned int nid, enum side side, int wanted,
			 const char *when)
{
	struct signals heard;
	int level;

	trace(bench_registers(0), nid, side, &heard);
	level = heard.count ? heard.list[0].gain : SILENT;
	expect(level == wanted && heard.count <= 1 &&
		       (!heard.count || heard.list[0].certain),
	       "%s: node %#x hears %u signals at %d, not %d", when, nid,
	       heard.count, level, wanted);
}

static void expect_outputs(int speaker, int dock, int phones, const char *when)
{
	expect_level(SPEAKER_PIN, LEFT, speaker, when);
	expect_level(DOCK_PIN, LEFT, dock, when);
	expect_level(PHONES_PIN, LEFT, phones, when);
}

static void plug(unsigned int pin, bool in, const char *jack)
{
	char id[80];

	bench_command("plug 0 %u %d", pin, in);
	control_await(jack);
	snprintf(id, sizeof(id), "iface=CARD,name='%s'", jack);
	expect(control_get(id) == in, "\"%s\" is not %d", jack, in);
}

static void shell(const char *command)
{
	char line[256];

	snprintf(line, sizeof(line), "card=%d; %s", bench_card(), command);
	/* NOLINTNEXTLINE(cert-env33-c): fixed commands, in a test guest */
	expect(!system(line), "this failed: %s", command);
}

static void headphones_mute_the_speaker(void)
{
	snd_pcm_t *pcm;

	load("dumps/laptop.txt", NULL);
	pcm = start(0, PLAYBACK, 2);
	expect_outputs(0, 0, 0, "nothing plugged");

	plug(PHONES_PIN, true, "Headphone Jack");
	expect_outputs(SILENT, SILENT, 0, "headphones in");
	expect(settings(SPEAKER_PIN)->power == POWER_D3,
	       "the speaker keeps its power");

	control_set(MIXER_ID("Auto-Mute Mode"), 1);
	expect_outputs(SILENT, 0, 0, "speaker only");
	control_set(MIXER_ID("Auto-Mute Mode"), 0);
	expect_outputs(0, 0, 0, "auto-mute off");
	control_set(MIXER_ID("Auto-Mute Mode"), 2);

	plug(PHONES_PIN, false, "Headphone Jack");
	expect_outputs(0, 0, 0, "headphones out");
	plug(DOCK_PIN, true, "Dock Line Out Jack");
	expect_outputs(SILENT, 0, 0, "line out in");
	snd_pcm_close(pcm);
}

static void a_sleeping_codec_notices_plugs(void)
{
	load("dumps/laptop.txt", NULL);
	bench_sleep();
	expect(settings(1)->power == POWER_D3,
	       "the function group keeps its power");
	plug(PHONES_PIN, true, "Headphone Jack");

	/* This one has no extended power states, so it must stay in D0. */
	bench_remove();
	load("dumps/hdmi.txt", NULL);
	bench_sleep();
	plug(HDMI_PIN, true, "HDMI/DP,pcm=3 Jack");
}

static void amixer_works_while_the_codec_sleeps(void)
{
	unsigned int verbs;
	snd_pcm_t *pcm;

	load("dumps/laptop.txt", NULL);
	bench_sleep();
	verbs = bench_registers(0)->verbs;

	shell("amixer -q -c $card -- set Master -12dB && "
	      "amixer -q -c $card -- set Headphone -3dB && "
	      "amixer -q -c $card set Speaker mute && "
	      "amixer -c $card get Master | grep -q -e -12.00dB");
	expect(bench_registers(0)->verbs == verbs, "amixer woke the codec");

	pcm = start(0, PLAYBACK, 2);
	expect_outputs(SILENT, -1200, -1500, "after waking");
	snd_pcm_close(pcm);
}

static void alsactl_restores_the_controls(void)
{
	snd_pcm_t *pcm;

	load("dumps/laptop.txt", "dumps/hdmi.txt");
	shell("amixer -q -c $card -- set Master -20dB && "
	      "amixer -q -c $card set Mic cap && "
	      "alsactl -f /tmp/state store $card");
	bench_remove();

	load("dumps/laptop.txt", "dumps/hdmi.txt");
	shell("alsactl -U -f /tmp/state restore $card");
	pcm = start(0, PLAYBACK, 2);
	expect_outputs(-2000, -2000, -2000, "restored");
	expect(!strcmp(control_item(MIXER_ID("Capture Source"),
				    control_get(MIXER_ID("Capture Source"))),
		       "Mic"),
	       "the capture source was lost");
	snd_pcm_close(pcm);
}

static void input_gains_add_up(void)
{
	snd_pcm_t *pcm;

	load("dumps/laptop.txt", NULL);
	pcm = start(0, CAPTURE, 2);
	shell("amixer -c $card get 'Internal Mic' | grep -q 'Capture .on' && "
	      "amixer -q -c $card set Mic cap && "
	      "amixer -q -c $card set 'Mic Boost' 20dB && "
	      "amixer -q -c $card set Capture 6dB");
	expect_level(LAPTOP_ADC, RIGHT, 2600, "boosted");
	snd_pcm_close(pcm);

	/* Monitoring needs no stream, and keeps the codec awake. */
	bench_sleep();
	shell("amixer -q -c $card -- set Mic playback -6dB unmute");
	expect_outputs(1400, 1400, 1400, "monitoring");
	shell("amixer -q -c $card set Mic playback mute");
	bench_sleep();
}

static void center_and_lfe_are_apart(void)
{
	snd_pcm_t *pcm;

	load("dumps/desktop.txt", NULL);
	pcm = start(0, PLAYBACK, 6);
	shell("amixer -q -c $card -- set Center -6dB && amixer -q -c $card set LFE mute");
	expect_level(CLFE_PIN, LEFT, -600, "centre");
	expect_level(CLFE_PIN, RIGHT, SILENT, "LFE");
	snd_pcm_close(pcm);
}

static void expect_format(const char *dump, unsigned int rate,
			  unsigned int format)
{
	snd_pcm_t *pcm;

	load(dump, NULL);
	require(!bench_open(&pcm, 0, PLAYBACK), "open");
	expect(bench_prepare(pcm, SND_PCM_FORMAT_S16_LE, 2, 32000),
	       "32 kHz is not the codec's");
	expect(!bench_prepare(pcm, SND_PCM_FORMAT_S32_LE, 2, rate),
	       "%u Hz is refused", rate);
	expect(settings(LAPTOP_DAC)->format == format,
	       "the format is %#x, not %#x", settings(LAPTOP_DAC)->format,
	       format);
	snd_pcm_close(pcm);
	bench_remove();
}

static void formats_are_the_codecs_own(void)
{
	expect_format("dumps/laptop.txt", 192000,
		      0x1831); /* 48 kHz x 4, 24 bits */
	expect_format("dumps/desktop.txt", 176400,
		      0x5841); /* 44.1 kHz x 4, 32 bits */
}

static void spdif_sends_the_channel_status(void)
{
	/* Not audio, no copyright; an original, from a PCM coder. */
	const snd_aes_iec958_t status = { .status = { 0x06, 0x82 } };
	snd_ctl_elem_value_t *value;
	snd_pcm_t *pcm;

	load("dumps/desktop.txt", NULL);
	pcm = start(1, PLAYBACK, 2);

	snd_ctl_elem_value_alloca(&value);
	snd_ctl_elem_value_set_interface(value, SND_CTL_ELEM_IFACE_MIXER);
	snd_ctl_elem_value_set_name(value, "IEC958 Playback Default");
	snd_ctl_elem_value_set_iec958(value, &status);
	expect(snd_ctl_elem_write(bench_ctl(), value) >= 0,
	       "the status is refused");
	expect(settings(SPDIF_DAC)->digital == 0x02a1,
	       "the converter holds %#x", settings(SPDIF_DAC)->digital);
	expect(settings(SPDIF_DAC)->format & 0x8000,
	       "the format still says PCM");

	control_set(MIXER_ID("IEC958 Playback Switch"), 0);
	expect(!(settings(SPDIF_DAC)->digital & DIGITAL_ENABLE),
	       "the switch does nothing");
	snd_pcm_close(pcm);
}

static void connect_display(const char *eld)
{
	bench_command("eld 0 %u %s", HDMI_PIN, eld);
	control_await("ELD");
}

static void expect_limits(unsigned int for_channels, unsigned int channels,
			  unsigned int rate, bool wide)
{
	struct limits limits;
	snd_pcm_t *pcm;

	require(!bench_open(&pcm, 3, PLAYBACK), "open");
	limits = bench_limits(pcm, for_channels);
	expect(limits.channels == channels && limits.max_rate == rate &&
		       limits.wide == wide,
	       "the limits are %u channels, %u Hz, wide %d; not %u, %u, %d",
	       limits.channels, limits.max_rate, limits.wide, channels, rate,
	       wide);
	snd_pcm_close(pcm);
}

static void the_eld_limits_the_pcm(void)
{
	load("dumps/hdmi.txt", NULL);
	expect_limits(0, 8, 192000, true);

	connect_display(TELEVISION);
	expect_limits(0, 2, 48000, false);
	expect(control_get(JACK_ID("HDMI/DP,pcm=3")) == 1, "the jack is empty");
	shell("amixer -c $card cget \"" ELD_ID "\" | tr -d '\\n' | "
	      "grep -q 'values=23.*=0x10,0x00,0x08.*0x09,0x07,0x01$'");

	connect_display(RECEIVER);
	expect_limits(0, 8, 192000, true);
	expect_limits(6, 6, 96000, true);

	/* Fifteen descriptors do not fit in it. */
	connect_display(ELD("f0", "01", "090701"));
	expect_limits(0, 8, 192000, true);

	connect_display(TELEVISION);
	plug(HDMI_PIN, false, "HDMI/DP,pcm=3 Jack");
	expect_limits(0, 8, 192000, true);
}

static void expect_packet(const __u8 *infoframe, const __u8 *slots)
{
	const struct sim_settings *pin = settings(HDMI_PIN);

	expect(!memcmp(pin->infoframe, infoframe, 9), "the infoframe is wrong");
	expect(pin->packet_transmit == 0xc0, "the infoframe is not being sent");
	expect(!memcmp(pin->slot_channel, slots, 8),
	       "the channels are in the wrong slots");
}

/* The display's order is FL FR LFE FC RL RR; ALSA's is FL FR RL RR FC LFE. */
static void hdmi_describes_its_stream(void)
{
	static const __u8 hdmi_5_1[] = { 0x84, 0x01, 0x0a, 0x61, 5,
					 0,    0,    0x0b, 0 };
	static const __u8 dp_stereo[] = { 0x84, 0x1b, 0x44, 1, 0, 0, 0, 0, 0 };
	snd_pcm_chmap_t *map = snd_pcm_chmap_parse_string("FL,FR,FC,LFE,RL,RR");
	snd_pcm_t *pcm;

	load("dumps/hdmi.txt", NULL);
	connect_display(RECEIVER);
	pcm = start(3, PLAYBACK, 6);
	expect_packet(hdmi_5_1, (const __u8[]){ 0, 1, 5, 4, 2, 3, 15, 15 });
	expect(settings(HDMI_DAC)->channel_count == 5,
	       "the channel count is wrong");

	expect(!snd_pcm_set_chmap(pcm, map), "the channel map is refused");
	expect_packet(hdmi_5_1, (const __u8[]){ 0, 1, 3, 2, 4, 5, 15, 15 });
	snd_pcm_close(pcm);
	free(map);

	/* Another display, in mid-stream. */
	plug(HDMI_PIN, false, "HDMI/DP,pcm=3 Jack");
	pcm = start(3, PLAYBACK, 2);
	bench_command("eld 0 %u %s", HDMI_PIN, DISPLAYPORT);
	control_await("HDMI/DP,pcm=3 Jack");
	expect_packet(dp_stereo,
		      (const __u8[]){ 0, 1, 15, 15, 15, 15, 15, 15 });
	snd_pcm_close(pcm);
}

static void hdmi_pins_share_converters(void)
{
	snd_pcm_t *first, *second, *third;
	struct signals heard;

	load("dumps/hdmi.txt", NULL);
	first = start(3, PLAYBACK, 2);
	second = start(7, PLAYBACK, 2);
	expect(bench_open(&third, 8, PLAYBACK) == -EBUSY,
	       "three streams got two converters");
	bench_warnings(false); /* ASoC logs every failed open */

	snd_pcm_close(first);
	third = start(8, PLAYBACK, 2);
	for (int i = 1; i <= 2; i++) {
		const struct sim_codec *codec = bench_registers(0);

		trace(codec, HDMI_PIN + i, LEFT, &heard);
		expect(heard.count == 1 &&
			       tag_of(&codec->nodes[heard.list[0].source]) ==
				       codec->tags[6 + i][PLAYBACK],
		       "PCM %d is not at its pin", 6 + i);
	}
	snd_pcm_close(second);
	snd_pcm_close(third);
}

static void two_codecs_have_distinct_names(void)
{
	static const char *const ids[] = {
		MIXER_ID("Master Playback Volume"),
		MIXER_ID("Master Playback Volume") ",index=1",
		MIXER_ID("Capture Source"),
		MIXER_ID("Capture Source") ",index=1",
		MIXER_ID("Speaker Playback Switch"),
		MIXER_ID("Front Playback Volume"),
		MIXER_ID("Surround Playback Volume"),
		MIXER_ID("Side Playback Switch"),
		MIXER_ID("IEC958 Playback Switch"),
		MIXER_ID("IEC958 Playback Default") ",index=3",
		MIXER_ID("IEC958 Capture Switch"),
		JACK_ID("Speaker Phantom"),
		JACK_ID("HDMI/DP,pcm=8"),
		ELD_ID,
	};
	snd_pcm_t *pcm;

	bench_add_dump("dumps/laptop.txt");
	load("dumps/desktop.txt", "dumps/hdmi.txt");
	for (size_t i = 0; i < ARRAY_SIZE(ids); i++)
		expect(control_exists(ids[i]), "there is no %s", ids[i]);
	expect(bench_has_pcm(1, CAPTURE) && bench_has_pcm(2, PLAYBACK),
	       "a PCM is missing");

	pcm = start(0, PLAYBACK, 2);
	control_set(MIXER_ID("Master Playback Switch") ",index=1", 0);
	expect_outputs(0, 0, 0, "the other codec muted");
	snd_pcm_close(pcm);
	shell("amixer -c $card >/dev/null");
}

static void the_board_overrides_pins_and_drives_amplifiers(void)
{
	const struct sim_settings *group;
	snd_pcm_t *pcm;

	bench_command(
		"board drender,pin-configs 0x0e 0x01813060 0x0b 0x411111f0");
	bench_command("board drender,amplifier-high-mask 1");
	bench_command("board drender,amplifier-low-mask 2");
	load("dumps/laptop.txt", NULL);
	expect(control_exists(MIXER_ID("Line Playback Switch")),
	       "the new input is missing");
	expect(!control_exists(JACK_ID("Dock Line Out")),
	       "the removed output is there");

	group = settings(1);
	expect(group->gpio[0] == 2 && group->gpio[1] == 3 &&
		       group->gpio[2] == 3,
	       "the amplifiers are on at rest");
	pcm = start(0, PLAYBACK, 2);
	expect(settings(1)->gpio[0] == 1,
	       "the amplifiers are off while playing");
	plug(PHONES_PIN, true, "Headphone Jack");
	expect(settings(1)->gpio[0] == 2,
	       "the amplifiers are on with headphones");
	snd_pcm_close(pcm);
}

/* The rig wakes the guest at once; the simulated codec has lost its power. */
static void a_stream_outlives_system_sleep(void)
{
	snd_pcm_t *pcm;

	load("dumps/laptop.txt", NULL);
	pcm = start(0, PLAYBACK, 2);
	shell("amixer -q -c $card -- set Master -9dB");
	shell("echo mem >/sys/power/state");

	expect(!snd_pcm_prepare(pcm), "the stream cannot be prepared again");
	expect_outputs(-900, -900, -900, "after sleep");
	plug(PHONES_PIN, true, "Headphone Jack");
	snd_pcm_close(pcm);
}

/* A monitored input holds the codec awake with no stream to be stopped. */
static void monitoring_outlives_system_sleep(void)
{
	load("dumps/laptop.txt", NULL);
	bench_sleep();
	control_set(MIXER_ID("Mic Playback Switch"), 1);
	shell("echo mem >/sys/power/state");

	/* Controls wait for the end of the resume. */
	control_get(MIXER_ID("Mic Playback Switch"));
	expect_outputs(0, 0, 0, "after sleep");
}

static void a_busy_card_can_be_removed(void)
{
	load("dumps/laptop.txt", "dumps/hdmi.txt");
	control_set(MIXER_ID("Mic Playback Switch"), 1);
	shell("aplay -q -D hw:$card,3 -f dat /dev/zero 2>/dev/null & "
	      "until grep -q RUNNING /proc/asound/card$card/pcm3p/sub0/status; "
	      "do sleep 0.01; done");
	bench_command("plug 0 %u 1", PHONES_PIN);

	bench_remove();
	expect(!bench_has_pcm(3, PLAYBACK), "the PCM is still there");
}

int main(void)
{
	static const struct bench_case cases[] = {
		BENCH_CASE(headphones_mute_the_speaker),
		BENCH_CASE(a_sleeping_codec_notices_plugs),
		BENCH_CASE(amixer_works_while_the_codec_sleeps),
		BENCH_CASE(alsactl_restores_the_controls),
		BENCH_CASE(input_gains_add_up),
		BENCH_CASE(center_and_lfe_are_apart),
		BENCH_CASE(formats_are_the_codecs_own),
		BENCH_CASE(spdif_sends_the_channel_status),
		BENCH_CASE(the_eld_limits_the_pcm),
		BENCH_CASE(hdmi_describes_its_stream),
		BENCH_CASE(hdmi_pins_share_converters),
		BENCH_CASE(two_codecs_have_distinct_names),
		BENCH_CASE(the_board_overrides_pins_and_drives_amplifiers),
		BENCH_CASE(a_stream_outlives_system_sleep),
		BENCH_CASE(monitoring_outlives_system_sleep),
		BENCH_CASE(a_busy_card_can_be_removed),
	};

	bench_run(cases, ARRAY_SIZE(cases), false);
}
