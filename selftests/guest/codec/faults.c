// SPDX-License-Identifier: MIT
/* Codecs that are broken, silent or made at random: an error, never a hang. */

#include <kselftest.h>
#include <stdarg.h>

#include "bench.h"

#define MASTER "iface=MIXER,name='Master Playback Volume'"
#define SPEAKER_PIN 0x09
#define HDMI_PIN 0x04
#define RANDOM_CODECS 40
#define RANDOM_ELDS 100

#define HEADER \
	"Codec: broken\nVendor Id: 0x00010004\nrates [0x40]\nbits [0x2]\n"
#define DAC_CAPS 0x000001
#define SELECTOR_CAPS 0x300101
#define LINE_OUT_PIN \
	"wcaps 0x400101\nPincap 0x00000010\nPin Default 0x01014010\n"
#define DISPLAY_PIN \
	"wcaps 0x400301\nPincap 0x00000090\nPin Default 0x18560010\n"

static unsigned int seed = 1;

static void add(const char *format, ...) __attribute__((format(printf, 1, 2)));

static void add(const char *format, ...)
{
	char text[256];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	bench_add_text(text);
}

static void expect_refusal(int wanted)
{
	int err = bench_probe();

	expect(err == -wanted, "the probe gives \"%s\", not \"%s\"",
	       strerror(-err), strerror(wanted));
	expect(bench_warnings(false), "the log does not say why");
	bench_remove();
}

static void add_loop(void)
{
	add(HEADER "Node 0x02 wcaps %#x\n", DAC_CAPS);
	add("Node 0x03 wcaps 0x200101\nConnection: 2\n0x02 0x04\n");
	add("Node 0x04 wcaps %#x\nConnection: 1\n0x03\n", SELECTOR_CAPS);
	add("Node 0x05 " LINE_OUT_PIN "Connection: 1\n0x04\n");
}

static void a_cyclic_graph_is_refused(void)
{
	add_loop();
	expect_refusal(ELOOP);

	add(HEADER "Node 0x02 wcaps %#x\nConnection: 1\n0x02\n", SELECTOR_CAPS);
	expect_refusal(ELOOP);
}

static void absurd_graphs_are_refused(void)
{
	/* More widgets than a verb can address. */
	add(HEADER);
	for (int nid = 2; nid < 200; nid++)
		add("Node %#x wcaps %#x\n", nid, DAC_CAPS);
	expect_refusal(EINVAL);

	/* None at all. */
	add(HEADER);
	expect_refusal(EINVAL);

	add(HEADER "Node 0x02 wcaps %#x\nNode 0x03 " LINE_OUT_PIN
		   "Connection: 60\n",
	    DAC_CAPS);
	for (int i = 0; i < 60; i++)
		add("0x02\n");
	expect_refusal(EINVAL);

	add(HEADER "Node 0x02 wcaps %#x\n", DAC_CAPS);
	for (int nid = 3; nid < 100; nid++)
		add("Node %#x " LINE_OUT_PIN "Connection: 1\n0x02\n", nid);
	expect_refusal(EINVAL);
}

static void a_bad_board_is_refused(void)
{
	static const char *const properties[] = {
		"drender,pin-configs 0x02 0x01014010", /* a DAC */
		"drender,pin-configs 0x7000 0x01014010",
		"drender,pin-configs 0x09",
		"drender,amplifier-low-mask 0x100",
	};

	for (size_t i = 0; i < ARRAY_SIZE(properties); i++) {
		bench_command("board %s", properties[i]);
		bench_add_dump("dumps/laptop.txt");
		expect_refusal(EINVAL);
	}
}

/* 30 outputs that can each have any of 30 DACs give 30! plans. */
static void a_huge_choice_of_dacs_ends(void)
{
	add(HEADER);
	for (int nid = 2; nid < 32; nid++)
		add("Node %#x wcaps %#x\n", nid, DAC_CAPS);
	for (int nid = 32; nid < 62; nid++) {
		add("Node %#x " LINE_OUT_PIN "Connection: 30\n", nid);
		for (int dac = 2; dac < 32; dac++)
			add("%#x\n", dac);
	}
	expect(!bench_probe() && bench_has_pcm(0, PLAYBACK), "there is no PCM");
}

static void add_display_codec(int pins)
{
	add(HEADER "Node 0x02 wcaps %#x\n", DAC_CAPS | CAP_DIGITAL);
	for (int nid = 3; nid < 3 + pins; nid++)
		add("Node %#x " DISPLAY_PIN "Connection: 1\n0x02\n", nid);
}

/* The last of them must take the numbers that other kinds usually have. */
static void a_card_holds_32_pcms_and_no_more(void)
{
	add_display_codec(32);
	expect(!bench_probe(), "32 PCMs are refused");
	for (int device = 0; device < 32; device++)
		expect(bench_has_pcm(device, PLAYBACK), "no PCM %d", device);
	bench_remove();

	add_display_codec(32);
	add_display_codec(1);
	expect_refusal(ENOSPC);
}

static void a_broken_codec_spares_the_other(void)
{
	add_loop();
	bench_add_dump("dumps/laptop.txt");
	expect(!bench_probe() && control_exists(MASTER),
	       "the good codec is missing");
}

static void silence_anywhere_in_the_probe_is_an_error(void)
{
	unsigned int verbs, refused = 0;

	bench_add_dump("dumps/laptop.txt");
	require(!bench_command("probe"), "probe");
	verbs = bench_registers(0)->verbs;
	bench_remove();

	for (unsigned int answers = 0; answers < verbs; answers++) {
		int err;

		bench_add_dump("dumps/laptop.txt");
		err = bench_command("probe %u", answers);
		expect(!err || err == -EIO, "after %u answers: %s", answers,
		       strerror(-err));
		refused += !!err;

		/* On real hardware each unanswered verb takes a second. */
		if (!err)
			expect(bench_registers(0)->verbs <= answers + 3,
			       "it kept asking");
		bench_remove();
	}

	/* Only the first look at the jacks comes after the card is made. */
	expect(refused + 8 >= verbs, "only %u of %u probes failed", refused,
	       verbs);
}

static void a_codec_that_falls_silent_can_come_back(void)
{
	struct signals heard;
	unsigned int verbs;
	snd_pcm_t *pcm;

	bench_add_dump("dumps/laptop.txt");
	require(!bench_probe() && !bench_open(&pcm, 0, PLAYBACK), "open");

	bench_command("answer 0 0");
	verbs = bench_registers(0)->verbs;
	expect(control_set(MASTER, 54) == -EIO, "a control reports no error");
	expect(bench_prepare(pcm, SND_PCM_FORMAT_S16_LE, 2, 48000) == -EIO,
	       "prepare reports no error");
	snd_pcm_close(pcm);
	expect(bench_registers(0)->verbs == verbs + 1, "it kept asking");
	expect(bench_open(&pcm, 0, PLAYBACK) == -EIO, "open reports no error");
	bench_sleep();

	bench_command("answer 0 -1");
	require(!bench_open(&pcm, 0, PLAYBACK), "open");
	expect(!bench_prepare(pcm, SND_PCM_FORMAT_S16_LE, 2, 48000),
	       "it stays broken");
	trace(bench_registers(0), SPEAKER_PIN, LEFT, &heard);
	expect(heard.count == 1 && heard.list[0].certain &&
		       heard.list[0].gain == -1000,
	       "the speaker does not play at the level last set");
	snd_pcm_close(pcm);
}

static unsigned int pick(unsigned int count)
{
	return rand_r(&seed) % count;
}

static unsigned int pick_bits(void)
{
	return pick(1 << 16) << 16 | pick(1 << 16);
}

/* Mixers and selectors listen mostly to lower nodes, so few graphs loop. */
static void add_random_node(unsigned int nid, unsigned int end)
{
	static const enum widget_type types[] = { DAC,	    DAC, ADC, MIXER,
						  SELECTOR, PIN, PIN, PIN };
	enum widget_type type = pick(20) ? types[pick(ARRAY_SIZE(types))] :
					   pick(16);
	unsigned int caps = (pick_bits() & 0xfffff) | 0x100;
	unsigned int inputs = pick(10) ? pick(8) : pick(33);
	bool junction = type == MIXER || type == SELECTOR;

	if (pick(4))
		caps &= ~CAP_DIGITAL;
	add("Node %#x wcaps %#x\nPincap 0x%08x\nPin Default %#x\n", nid,
	    type << 20 | caps, pick_bits() | PIN_CAN_INPUT | PIN_CAN_OUTPUT,
	    pick_bits());
	add("Amp-In caps: ofs=%u nsteps=%u stepsize=%u mute=%u\n", pick(128),
	    pick(128), pick(128), pick(2));
	add("Amp-Out caps: ofs=%u nsteps=%u stepsize=%u mute=%u\n", pick(128),
	    pick(128), pick(128), pick(2));
	add("Connection: %u\n", inputs);
	while (inputs--)
		add("%#x\n", pick(50) ? pick(junction ? nid : end) : pick(256));
}

static void turn_up(const char *id, const char *name, void *data)
{
	if (strstr(name, " Volume") || strstr(name, " Source") ||
	    strstr(name, " Mode"))
		expect(control_set(id, control_max(id)) >= 0,
		       "cannot set \"%s\"", name);
	else if (strstr(name, " Switch"))
		expect(control_set(id, 1) >= 0, "cannot set \"%s\"", name);
}

static void use_pcm(int device, snd_pcm_stream_t direction)
{
	snd_pcm_t *pcm;

	if (!bench_has_pcm(device, direction) ||
	    !expect(!bench_open(&pcm, device, direction),
		    "PCM %d does not open", device))
		return;

	expect(!bench_prepare(pcm, SND_PCM_FORMAT_S16_LE,
			      bench_limits(pcm, 0).channels, 48000),
	       "PCM %d does not prepare", device);
	snd_pcm_close(pcm);
}

static void random_codecs_do_no_harm(void)
{
	unsigned int cards = 0;

	for (int round = 0; round < RANDOM_CODECS; round++) {
		unsigned int end = 4 + pick(40);

		add(HEADER);
		for (unsigned int nid = 2; nid < end; nid++)
			add_random_node(nid, end);

		if (!bench_probe()) {
			control_for_each(turn_up, NULL);
			for (int device = 0; device < SIM_PCMS; device++) {
				use_pcm(device, PLAYBACK);
				use_pcm(device, CAPTURE);
			}
			expect(!bench_registers(0)->faults,
			       "codec %d got senseless verbs", round);
			cards++;
		}
		bench_remove();
	}
	expect(cards > RANDOM_CODECS / 2, "only %u random codecs made a card",
	       cards);
}

/* Whatever a display says, basic stereo must be possible. */
static void random_elds_do_no_harm(void)
{
	bench_add_dump("dumps/hdmi.txt");
	require(!bench_probe(), "probe");

	for (int round = 0; round < RANDOM_ELDS; round++) {
		char eld[2 * SIM_ELD_SIZE + 1] = "10";
		size_t size = 1 + pick(SIM_ELD_SIZE);

		for (size_t i = 1; i < size; i++)
			snprintf(eld + 2 * i, 3, "%02x", pick(256));
		bench_command("eld 0 %u %s", HDMI_PIN, eld);
		control_await("HDMI/DP,pcm=3 Jack");

		snd_pcm_t *pcm;

		require(!bench_open(&pcm, 3, PLAYBACK), "open");
		expect(!bench_prepare(pcm, SND_PCM_FORMAT_S16_LE, 2, 48000),
		       "no stereo with %s", eld);
		snd_pcm_close(pcm);

		bench_command("plug 0 %u 0", HDMI_PIN);
		control_await("HDMI/DP,pcm=3 Jack");
	}
}

int main(void)
{
	static const struct bench_case cases[] = {
		BENCH_CASE(a_cyclic_graph_is_refused),
		BENCH_CASE(absurd_graphs_are_refused),
		BENCH_CASE(a_bad_board_is_refused),
		BENCH_CASE(a_huge_choice_of_dacs_ends),
		BENCH_CASE(a_card_holds_32_pcms_and_no_more),
		BENCH_CASE(a_broken_codec_spares_the_other),
		BENCH_CASE(silence_anywhere_in_the_probe_is_an_error),
		BENCH_CASE(a_codec_that_falls_silent_can_come_back),
		BENCH_CASE(random_codecs_do_no_harm),
		BENCH_CASE(random_elds_do_no_harm),
	};

	bench_run(cases, ARRAY_SIZE(cases), true);
}
