// SPDX-License-Identifier: MIT
/*
 * A recording audio(9) driver.  Options: trigger, duplex, minimal (no optional
 * methods), lack=METHOD, instant (calls back inside start_output), s16, ulaw,
 * u16be, s24, u32, picky (refuses all but 16 bits at 44100 Hz), lopsided,
 * no-read, round-down, huge-blocks.
 */
#include <errno.h>
#include <stdlib.h>
#include <dev/audio_if.h>

#include "selftests/host/ahi/recorder.h"

enum {
	OUTPUTS,
	RECORD_CLASS,
	MASTER,
	MUTE,
	MICROPHONE,
	SOURCE,
	OUTPUT,
	PORTS
};

static struct softc {
	struct engine {
		char *start, *end, *block;
		int bytes;
		void (*intr)(void *arg);
		void *arg;
	} engines[2];
	struct audio_params params;
	size_t recorded;
	struct mixer_ctrl ports[PORTS];
} softc;

static int outcome(void *hdl, bool fail)
{
	if (hdl != &softc)
		abort();
	return fail ? EIO : 0;
}

static int test_open(void *hdl, int flags)
{
	if (flags & FREAD && option("no-read"))
		return ENXIO;
	return outcome(hdl, called("open", "(%s%s)", flags & FREAD ? "r" : "",
				   flags & FWRITE ? "w" : ""));
}

static void test_close(void *hdl)
{
	outcome(hdl, called("close", "()"));
}

static void set_encoding(struct audio_params *params, const char *word,
			 unsigned int encoding, unsigned int precision)
{
	if (!option("%s", word))
		return;
	params->encoding = encoding;
	params->precision = precision;
	params->bps = AUDIO_BPS(precision);
	params->msb = 0;
}

static int test_set_params(void *hdl, int setmode, int usemode,
			   struct audio_params *play, struct audio_params *rec)
{
	if (called("set_params", "(%d,%d,%lu,%u,%u,%u)", setmode, usemode,
		   play->sample_rate, play->encoding, play->precision,
		   play->channels) ||
	    (option("picky") &&
	     (play->sample_rate != 44100 || play->precision != 16)))
		return EINVAL;
	set_encoding(play, "s16", AUDIO_ENCODING_SLINEAR, 16);
	set_encoding(play, "ulaw", AUDIO_ENCODING_ULAW, 8);
	set_encoding(play, "u16be", AUDIO_ENCODING_ULINEAR_BE, 16);
	set_encoding(play, "s24", AUDIO_ENCODING_SLINEAR_LE, 24);
	set_encoding(play, "u32", AUDIO_ENCODING_ULINEAR_LE, 32);
	*rec = *play;
	rec->sample_rate += option("lopsided");
	softc.params = *play;
	return 0;
}

static int test_round_blocksize(void *hdl, int bytes)
{
	called("round_blocksize", "(%d)", bytes);
	if (option("huge-blocks"))
		return 40000;
	return option("round-down") ? bytes & -1024 : (bytes + 511) & -512;
}

static int test_commit_settings(void *hdl)
{
	return outcome(hdl, called("commit_settings", "()"));
}

static int test_init_output(void *hdl, void *buffer, int bytes)
{
	return outcome(hdl, called("init_output", "(%d)", bytes));
}

static int test_init_input(void *hdl, void *buffer, int bytes)
{
	return outcome(hdl, called("init_input", "(%d)", bytes));
}

static void finish_block(void *context)
{
	struct engine *engine = context;

	mtx_enter(&audio_lock);
	if (engine == &softc.engines[PLAY])
		play_bytes(engine->block, engine->bytes);
	else
		record_bytes(engine->block, engine->bytes, &softc.recorded);
	engine->block += engine->bytes;
	if (engine->block == engine->end)
		engine->block = engine->start;
	mtx_leave(&audio_lock);
	engine->intr(engine->arg);
}

static int run(int way, char *start, char *end, int bytes, void (*intr)(void *),
	       void *arg)
{
	const struct audio_params *params = &softc.params;
	int64_t period_ns =
		NSEC_PER_SEC * bytes /
		(int64_t)(params->sample_rate * params->bps * params->channels);

	softc.engines[way] = (struct engine){ start, end,  start,
					      bytes, intr, arg };
	if (option("instant")) {
		struct timespec period = ns_to_timespec(period_ns);

		nanosleep(&period, NULL);
		finish_block(&softc.engines[way]);
	} else {
		ticker_start(way, finish_block, &softc.engines[way], period_ns);
	}
	return 0;
}

static int test_start_output(void *hdl, void *block, int bytes,
			     void (*intr)(void *), void *arg)
{
	if (called("start_output", "(%d)", bytes))
		return EIO;
	return run(PLAY, block, NULL, bytes, intr, arg);
}

static int test_start_input(void *hdl, void *block, int bytes,
			    void (*intr)(void *), void *arg)
{
	if (called("start_input", "(%d)", bytes))
		return EIO;
	return run(RECORD, block, NULL, bytes, intr, arg);
}

static int test_trigger_output(void *hdl, void *start, void *end, int bytes,
			       void (*intr)(void *), void *arg,
			       struct audio_params *params)
{
	if (called("trigger_output", "(%td,%d,%lu)",
		   (char *)end - (char *)start, bytes, params->sample_rate))
		return EIO;
	return run(PLAY, start, end, bytes, intr, arg);
}

static int test_trigger_input(void *hdl, void *start, void *end, int bytes,
			      void (*intr)(void *), void *arg,
			      struct audio_params *params)
{
	if (called("trigger_input", "(%td,%d,%lu)", (char *)end - (char *)start,
		   bytes, params->sample_rate))
		return EIO;
	return run(RECORD, start, end, bytes, intr, arg);
}

static int test_halt_output(void *hdl)
{
	ticker_stop(PLAY);
	/* An interrupt that was already on its way must do no harm. */
	softc.engines[PLAY].intr(softc.engines[PLAY].arg);
	return outcome(hdl, called("halt_output", "()"));
}

static int test_halt_input(void *hdl)
{
	ticker_stop(RECORD);
	return outcome(hdl, called("halt_input", "()"));
}

static int test_speaker_ctl(void *hdl, int on)
{
	return outcome(hdl, called("speaker_ctl", "(%d)", on));
}

static int test_setfd(void *hdl, int on)
{
	return outcome(hdl, called("setfd", "(%d)", on));
}

static const struct mixer_devinfo controls[PORTS] = {
	{ OUTPUTS,
	  { AudioCoutputs, 0 },
	  AUDIO_MIXER_CLASS,
	  OUTPUTS,
	  -1,
	  .prev = -1 },
	{ RECORD_CLASS,
	  { AudioCrecord, 0 },
	  AUDIO_MIXER_CLASS,
	  RECORD_CLASS,
	  -1,
	  .prev = -1 },
	{ MASTER,
	  { AudioNmaster, 0 },
	  AUDIO_MIXER_VALUE,
	  OUTPUTS,
	  MUTE,
	  -1,
	  .un.v = { { AudioNvolume, 0 }, 2, 1 } },
	{ MUTE,
	  { AudioNmute, 0 },
	  AUDIO_MIXER_ENUM,
	  OUTPUTS,
	  -1,
	  MASTER,
	  .un.e = { 2, { { { AudioNoff, 0 }, 0 }, { { AudioNon, 0 }, 1 } } } },
	{ MICROPHONE,
	  { AudioNmicrophone, 0 },
	  AUDIO_MIXER_VALUE,
	  RECORD_CLASS,
	  -1,
	  -1,
	  .un.v = { { AudioNvolume, 0 }, 1, 1 } },
	{ SOURCE,
	  { AudioNsource, 0 },
	  AUDIO_MIXER_ENUM,
	  RECORD_CLASS,
	  -1,
	  -1,
	  .un.e = { 3,
		    { { { "mic", 0 }, 0 },
		      { { "line", 0 }, 5 },
		      { { "cd", 0 }, 7 } } } },
	{ OUTPUT,
	  { AudioNoutput, 0 },
	  AUDIO_MIXER_SET,
	  OUTPUTS,
	  -1,
	  -1,
	  .un.s = { 2, { { { "speaker", 0 }, 1 }, { { "line", 0 }, 4 } } } },
};

static bool is_port(const struct mixer_ctrl *port)
{
	return port->dev >= MASTER && port->dev < PORTS &&
	       port->type == controls[port->dev].type &&
	       (port->type != AUDIO_MIXER_VALUE ||
		port->un.value.num_channels ==
			controls[port->dev].un.v.num_channels);
}

static int test_set_port(void *hdl, struct mixer_ctrl *port)
{
	const unsigned char *level = port->un.value.level;

	if (!is_port(port) ||
	    (port->type == AUDIO_MIXER_VALUE ?
		     called("set_port", "(%d,%d,%d)", port->dev, level[0],
			    level[1]) :
		     called("set_port", "(%d,%d)", port->dev, port->un.ord)))
		return EINVAL;
	softc.ports[port->dev] = *port;
	return 0;
}

static int test_get_port(void *hdl, struct mixer_ctrl *port)
{
	if (!is_port(port))
		return EINVAL;
	port->un = softc.ports[port->dev].un;
	return 0;
}

static int test_query_devinfo(void *hdl, struct mixer_devinfo *info)
{
	if (info->index >= PORTS)
		return ENXIO;
	*info = controls[info->index];
	return 0;
}

static void *test_allocm(void *hdl, int direction, size_t bytes, int type,
			 int flags)
{
	called("allocm", "(%d,%zu)", direction, bytes);
	return option("fail=allocm%d", direction) ? NULL : malloc(bytes);
}

static void test_freem(void *hdl, void *address, int type)
{
	called("freem", "()");
	free(address);
}

static size_t test_round_buffersize(void *hdl, int direction, size_t bytes)
{
	called("round_buffersize", "(%d,%zu)", direction, bytes);
	return bytes / 2;
}

static int test_get_props(void *hdl)
{
	return option("duplex") ? AUDIO_PROP_FULLDUPLEX : 0;
}

#define UNLESS(absent, name) .name = (absent) ? NULL : test_##name
#define NEEDED(name) UNLESS(option("lack=" #name), name)
#define OPTIONAL(name) UNLESS(option("minimal"), name)

int audio9_attach(struct device *self)
{
	const struct audio_hw_if methods = {
		NEEDED(open),
		NEEDED(close),
		NEEDED(set_params),
		NEEDED(start_output),
		NEEDED(start_input),
		NEEDED(halt_output),
		NEEDED(halt_input),
		NEEDED(set_port),
		NEEDED(get_port),
		NEEDED(query_devinfo),
		NEEDED(get_props),
		OPTIONAL(round_blocksize),
		OPTIONAL(commit_settings),
		OPTIONAL(init_output),
		OPTIONAL(init_input),
		OPTIONAL(speaker_ctl),
		OPTIONAL(setfd),
		OPTIONAL(allocm),
		OPTIONAL(freem),
		OPTIONAL(round_buffersize),
		UNLESS(!option("trigger"), trigger_output),
		UNLESS(!option("trigger"), trigger_input),
	};

	softc = (struct softc){ .ports[MASTER].un.value = { 2, { 255, 255 } } };
	if (called("attach", "()"))
		return ENODEV;
	return audio_attach_mi(&methods, &softc, self) ? 0 : ENXIO;
}

void audio9_detach(struct device *self)
{
	called("detach", "()");
}
