// SPDX-License-Identifier: MIT
#include <kselftest.h>
#include <sys/param.h>

#include "bench.h"
#include "judge.h"

#define MASTER_VOLUME "iface=MIXER,name='Master Playback Volume'"
#define MASTER_SWITCH "iface=MIXER,name='Master Playback Switch'"
#define CAPTURE_SOURCE "iface=MIXER,name='Capture Source'"
#define CAPTURE_SWITCH "iface=MIXER,name='Capture Switch'"

#define ANALOG_PCM 0
#define SILENT (-1000000)

/* 48 kHz and 16 bits, to which the number of channels less one is added. */
#define FORMAT_48K_16 0x0010

static const struct sim_codec *codec;
static bool served[SIM_NODES];

static void look(void)
{
	codec = bench_registers(0);
}

static const struct sim_node *node(unsigned int nid)
{
	return &codec->nodes[nid];
}

/* The first widget after @nid that a test accepts, or 0. */
static unsigned int next(unsigned int nid,
			 bool (*test)(const struct sim_node *))
{
	while (++nid < codec->end_widget)
		if (nid >= codec->first_widget && test(node(nid)))
			return nid;
	return 0;
}

#define for_each(nid, test) \
	for (unsigned int nid = next(0, test); (nid); (nid) = next(nid, test))

static bool is_pin(const struct sim_node *widget)
{
	return type_of(widget) == PIN;
}

static bool is_adc(const struct sim_node *widget)
{
	return type_of(widget) == ADC;
}

static bool is_wired(const struct sim_node *widget)
{
	return is_output(widget) || is_input(widget);
}

static bool is_analog_output(const struct sim_node *widget)
{
	return is_output(widget) && !is_digital(widget) &&
	       is_reachable(codec, widget - codec->nodes);
}

static bool is_switchable(const struct sim_node *widget)
{
	return (caps_of(widget) & CAP_POWER) && type_of(widget) <= PIN;
}

/* Without extended power states, a pin in D3 would miss its plug. */
static bool watches_plug(const struct sim_node *widget)
{
	return is_wired(widget) && widget->settings.unsolicited != SIM_UNSET &&
	       (widget->settings.unsolicited & UNSOLICITED_ENABLE) &&
	       !(widget->parameters[PAR_POWER] & POWER_EPSS);
}

static void mark_signals(unsigned int nid, bool *used)
{
	struct signals heard;

	trace(codec, nid, LEFT, &heard);
	for (unsigned int i = 0; i < heard.count; i++)
		for (unsigned int hop = 0; hop < heard.list[i].length; hop++)
			used[heard.list[i].nodes[hop]] = true;
}

static void check_unused_are_off(const char *when)
{
	bool used[SIM_NODES] = { false };

	for_each(nid, is_output) mark_signals(nid, used);
	for_each(nid, is_adc) if (tag_of(node(nid))) mark_signals(nid, used);

	for_each(nid, is_switchable)
		expect(used[nid] || watches_plug(node(nid)) ||
			       node(nid)->settings.power == POWER_D3,
		       "%s: unused widget %#x has power", when, nid);
}

/* Returns a mask of the inputs, by number among the pins, that any pin plays. */
static unsigned long long inputs_heard(void)
{
	unsigned long long inputs = 0;
	struct signals heard;

	for_each(nid, is_pin)
	{
		for (enum side side = LEFT; side <= RIGHT; side++) {
			trace(codec, nid, side, &heard);
			expect(!heard.count || is_output(node(nid)),
			       "pin %#x sounds, but is no output", nid);

			for (unsigned int i = 0; i < heard.count; i++)
				if (is_pin(node(heard.list[i].source)))
					inputs |=
						1ULL
						<< (heard.list[i].source % 64);
		}
	}
	return inputs;
}

static void check_at_rest(const char *when)
{
	look();
	expect(!inputs_heard(), "%s: an input reaches an output", when);
	check_unused_are_off(when);
}

/* The one signal from a converter with this tag, on both sides, or NULL. */
static const struct signal *stream_at(unsigned int pin, unsigned int tag)
{
	static struct signal found;
	struct signals heard;

	for (enum side side = LEFT; side <= RIGHT; side++) {
		unsigned int count = 0;

		trace(codec, pin, side, &heard);
		for (unsigned int i = 0; i < heard.count; i++) {
			const struct sim_node *source =
				node(heard.list[i].source);

			if (type_of(source) == DAC && tag_of(source) == tag) {
				found = heard.list[i];
				count++;
			}
		}
		if (count != 1 || !found.certain)
			return NULL;
	}
	return &found;
}

static unsigned int tag_for(int device, snd_pcm_stream_t direction)
{
	return codec->tags[device][direction];
}

static void check_analog_output(unsigned int pin, unsigned int channels)
{
	const struct signal *signal = stream_at(pin,
						tag_for(ANALOG_PCM, PLAYBACK));
	unsigned int wanted = named_channel(codec, pin);
	const struct sim_node *dac;

	if (!signal) {
		served[pin] = expect(false, "%u channels do not reach pin %#x",
				     channels, pin);
		return;
	}

	dac = node(signal->source);
	if (channels == 2)
		wanted = 0;
	served[pin] &= expect(channel_of(dac) == wanted,
			      "pin %#x plays channel %u of %u, not %u", pin,
			      channel_of(dac), channels, wanted);
	expect(dac->settings.format == FORMAT_48K_16 + channels - 1,
	       "DAC %#x has format %#x", signal->source, dac->settings.format);
	expect(signal->gain == signal->unity, "pin %#x starts at %.2f dB", pin,
	       signal->gain / 100.0);
}

static int level_at(unsigned int pin)
{
	int loudest = SILENT;
	struct signals heard;

	for (enum side side = LEFT; side <= RIGHT; side++) {
		trace(codec, pin, side, &heard);
		for (unsigned int i = 0; i < heard.count; i++)
			loudest = MAX(loudest,
				      heard.list[i].gain - heard.list[i].unity);
	}
	return loudest;
}

static void check_silent(const char *why)
{
	look();
	for_each(pin, is_analog_output)
		expect(level_at(pin) == SILENT, "pin %#x sounds with %s", pin,
		       why);
}

static long master_gain(long value)
{
	snd_ctl_elem_id_t *id;
	long gain = 0;

	snd_ctl_elem_id_alloca(&id);
	snd_ctl_ascii_elem_id_parse(id, MASTER_VOLUME);
	expect(!snd_ctl_convert_to_dB(bench_ctl(), id, value, &gain),
	       "Master has no dB scale");
	return gain;
}

/* An amplifier may be coarser than Master's scale by up to this much. */
#define GAIN_TOLERANCE 150

static void check_master(struct verdict *verdict)
{
	long top = control_max(MASTER_VOLUME), lower = top * 3 / 4;

	control_set(MASTER_SWITCH, 0);
	check_silent("Master off");
	control_set(MASTER_SWITCH, 1);

	if (top) {
		control_set(MASTER_VOLUME, 0);
		check_silent("Master at its lowest");
		control_set(MASTER_VOLUME, lower);
	}

	look();
	for_each(pin, is_analog_output)
	{
		int level = level_at(pin);

		if (!can_attenuate(codec, pin)) {
			ksft_print_msg(
				"pin %#x has no volume; Master only mutes it\n",
				pin);
			verdict->mute_only++;
			continue;
		}
		expect(top && level < 0 &&
			       labs(level - master_gain(lower)) <=
				       GAIN_TOLERANCE,
		       "Master at %ld of %ld leaves pin %#x at %.2f dB", lower,
		       top, pin, level / 100.0);
	}

	if (top)
		control_set(MASTER_VOLUME, top);
}

/* A playback switch that starts off is an input's. */
static void check_monitor(const char *id, const char *name, void *data)
{
	struct verdict *verdict = data;

	if (!strstr(name, " Playback Switch") || control_get(id))
		return;

	control_set(id, 1);
	look();
	verdict->monitored += expect(__builtin_popcountll(inputs_heard()) == 1,
				     "\"%s\" does not make one input audible",
				     name);
	for_each(pin, is_analog_output)
		expect(stream_at(pin, tag_for(ANALOG_PCM, PLAYBACK)),
		       "\"%s\" takes the stream from pin %#x", name, pin);
	check_unused_are_off(name);

	control_set(id, 0);
	check_at_rest(name);
}

static snd_pcm_t *start(int device, snd_pcm_stream_t direction)
{
	snd_pcm_t *pcm;

	if (!bench_has_pcm(device, direction) ||
	    !expect(!bench_open(&pcm, device, direction),
		    "PCM %d does not open", device))
		return NULL;

	expect(!bench_prepare(pcm, SND_PCM_FORMAT_S16_LE, 2, 48000),
	       "PCM %d does not prepare", device);
	return pcm;
}

static unsigned int count_digital_outputs(int device)
{
	unsigned int count = 0;

	for_each(pin, is_output)
	{
		if (is_digital(node(pin)) &&
		    stream_at(pin, tag_for(device, PLAYBACK))) {
			served[pin] |= device != ANALOG_PCM;
			count++;
		}
	}
	return count;
}

static void judge_analog_playback(snd_pcm_t *pcm, struct verdict *verdict)
{
	unsigned int most = bench_limits(pcm, 0).channels;

	check_at_rest("playing");
	for_each(pin, is_analog_output)
	{
		served[pin] = true;
		check_analog_output(pin, 2);
	}
	expect(!count_digital_outputs(ANALOG_PCM),
	       "the analogue PCM reaches a digital pin");

	check_master(verdict);
	control_for_each(check_monitor, verdict);

	/* Even two channels are too few, if a sequence number names more. */
	expect(!bench_prepare(pcm, SND_PCM_FORMAT_S16_LE, most, 48000),
	       "%u channels do not prepare", most);
	check_at_rest("playing surround");
	for_each(pin, is_analog_output)
	{
		check_analog_output(pin, most);
		served[pin] &= expect(named_channel(codec, pin) < most,
				      "there is no channel for pin %#x", pin);
	}
}

static void judge_digital_playback(int device)
{
	check_at_rest("playing digitally");
	expect(count_digital_outputs(device) == 1,
	       "PCM %d does not reach one pin", device);
	for_each(pin, is_analog_output)
		expect(level_at(pin) == SILENT,
		       "PCM %d reaches analogue pin %#x", device, pin);
}

/* Returns the one pin that the stream records on both sides, or 0. */
static unsigned int recorded_pin(int device)
{
	unsigned int count = 0, pin = 0;
	struct signals heard;

	look();
	for_each(adc, is_adc)
	{
		if (tag_of(node(adc)) != tag_for(device, CAPTURE))
			continue;

		expect(node(adc)->settings.format == FORMAT_48K_16 + 1 &&
			       !channel_of(node(adc)),
		       "ADC %#x has the wrong format or channel", adc);
		for (enum side side = LEFT; side <= RIGHT; side++) {
			trace(codec, adc, side, &heard);
			count += heard.count;
			if (heard.count && heard.list[0].certain)
				pin = heard.list[0].source;
		}
	}
	return count == 2 ? pin : 0;
}

static void judge_source(int device, const char *name)
{
	unsigned int pin = recorded_pin(device);

	if (!expect(pin && is_input(node(pin)),
		    "PCM %d does not record just %s", device, name))
		return;

	expect(!served[pin], "%s is pin %#x again", name, pin);
	served[pin] = true;

	if (device_of(node(pin)) == MIC &&
	    (node(pin)->parameters[PAR_PIN_CAPS] & PIN_CAN_BIAS))
		expect(node(pin)->settings.pin_control & PIN_BIAS,
		       "%s has no bias", name);
	check_at_rest(name);
}

/* Something plays meanwhile, so that a leak either way would show. */
static void judge_analog_capture(void)
{
	snd_pcm_t *playback = start(ANALOG_PCM, PLAYBACK);
	long last = control_max(CAPTURE_SOURCE);

	for (long item = 0; item <= last; item++) {
		char name[64];

		snprintf(name, sizeof(name), "\"%s\"",
			 control_item(CAPTURE_SOURCE, item));
		if (last)
			control_set(CAPTURE_SOURCE, item);
		judge_source(ANALOG_PCM, name);
	}

	control_set(CAPTURE_SWITCH, 0);
	expect(!recorded_pin(ANALOG_PCM), "Capture Switch does not mute");
	control_set(CAPTURE_SWITCH, 1);

	if (playback)
		snd_pcm_close(playback);
}

static void judge_pcm(int device, snd_pcm_stream_t direction,
		      struct verdict *verdict)
{
	snd_pcm_t *pcm = start(device, direction);

	if (!pcm)
		return;

	if (device == ANALOG_PCM && direction == PLAYBACK)
		judge_analog_playback(pcm, verdict);
	else if (device == ANALOG_PCM)
		judge_analog_capture();
	else if (direction == PLAYBACK)
		judge_digital_playback(device);
	else
		judge_source(device, "a digital input");

	snd_pcm_close(pcm);
	check_at_rest("closed");
}

void judge(struct verdict *verdict)
{
	memset(served, 0, sizeof(served));
	check_at_rest("idle");

	for (int device = 0; device < SIM_PCMS; device++) {
		judge_pcm(device, PLAYBACK, verdict);
		judge_pcm(device, CAPTURE, verdict);
	}

	for_each(pin, is_wired)
	{
		verdict->wired++;
		if (!is_reachable(codec, pin)) {
			ksft_print_msg(
				"pin %#x has no way to a converter in the graph\n",
				pin);
			continue;
		}
		verdict->reachable++;
		verdict->served += expect(served[pin], "pin %#x is not served",
					  pin);
	}

	expect(!codec->faults, "the codec got %u senseless verbs",
	       codec->faults);
}
