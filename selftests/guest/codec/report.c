// SPDX-License-Identifier: MIT
/*
 * report DUMP PICTURE: what the driver makes of the codecs in a dump.  Prints
 * the PCMs, controls and paths, and writes the graph for Graphviz.
 */

#include "bench.h"

#define CAPTURE_SOURCE "iface=MIXER,name='Capture Source',index=%d"

enum use {
	PLAYING = 1,
	RECORDING = 2,
	MONITORING = 4
};

static unsigned int num_codecs;
/* A mask of enum use for each connection, by codec, listener and source. */
static unsigned char uses[SIM_CODECS][SIM_NODES][SIM_NODES];

static const char *describe(const struct sim_node *node)
{
	static const char *const types[] = { "DAC", "ADC", "mixer",
					     "selector" };
	static const char *const devices[16] = {
		"line out",   "speaker",     "headphone",  "CD",
		"S/PDIF out", "digital out", "modem line", "modem handset",
		"line in",    "aux",	     "microphone", "telephony",
		"S/PDIF in",  "digital in",  "pin",	   "pin",
	};

	return type_of(node) == PIN ? devices[device_of(node)] :
				      types[type_of(node)];
}

static void print_signal(const struct sim_codec *codec, unsigned int addr,
			 const struct signal *signal, enum use use)
{
	const struct sim_node *source = &codec->nodes[signal->source];

	printf("    ");
	if (num_codecs > 1)
		printf("codec %u: ", addr);
	if (type_of(source) == DAC && !is_digital(source))
		printf("channels %u-%u: ", channel_of(source) + 1,
		       channel_of(source) + 2);

	for (unsigned int i = signal->length; i--;) {
		unsigned int nid = signal->nodes[i];

		printf("%s 0x%02x%s", describe(&codec->nodes[nid]), nid,
		       i ? " > " : "\n");
		if (i)
			uses[addr][signal->nodes[i - 1]][nid] |= use;
	}
}

static void print_paths(enum use use)
{
	struct signals heard;

	for (unsigned int addr = 0; addr < num_codecs; addr++) {
		const struct sim_codec *codec = bench_registers(addr);

		for (unsigned int nid = codec->first_widget;
		     nid < codec->end_widget; nid++) {
			const struct sim_node *node = &codec->nodes[nid];

			if (use == RECORDING ?
				    type_of(node) != ADC || !tag_of(node) :
				    type_of(node) != PIN)
				continue;

			trace(codec, nid, LEFT, &heard);
			for (unsigned int i = 0; i < heard.count; i++)
				print_signal(codec, addr, &heard.list[i], use);
		}
	}
}

/* Analogue PCMs come in the order of their codecs, as do their controls. */
static void print_sources(int index)
{
	char id[64];
	long last;

	snprintf(id, sizeof(id), CAPTURE_SOURCE, index);
	last = control_max(id);
	for (long item = 0; item <= last; item++) {
		if (last) {
			printf("  from \"%s\"\n", control_item(id, item));
			control_set(id, item);
		}
		print_paths(RECORDING);
	}
}

static void print_pcm(int device, snd_pcm_stream_t direction)
{
	static int analog_inputs;
	struct limits limits;
	snd_pcm_info_t *info;
	snd_pcm_t *pcm;

	if (!bench_has_pcm(device, direction))
		return;

	snd_pcm_info_alloca(&info);
	require(!bench_open(&pcm, device, direction) &&
			!snd_pcm_info(pcm, info),
		"open");
	limits = bench_limits(pcm, 0);
	printf("PCM %d \"%s\" %s: up to %u channels, %u to %u Hz, %s\n", device,
	       snd_pcm_info_get_name(info),
	       direction == PLAYBACK ? "playback" : "capture", limits.channels,
	       limits.min_rate, limits.max_rate,
	       limits.wide ? "16- or 32-bit samples" : "16-bit samples");

	if (bench_prepare(pcm, SND_PCM_FORMAT_S16_LE, limits.channels,
			  limits.max_rate))
		printf("    it takes no 16-bit stream, so its paths are not shown\n");
	else if (direction == PLAYBACK)
		print_paths(PLAYING);
	else if (!strcmp(snd_pcm_info_get_name(info), "Analog"))
		print_sources(analog_inputs++);
	else
		print_paths(RECORDING);
	snd_pcm_close(pcm);
}

static void print_monitor(const char *id, const char *name, void *data)
{
	if (!strstr(name, " Playback Switch") || control_get(id))
		return;

	printf("Monitoring by \"%s\"\n", name);
	control_set(id, 1);
	print_paths(MONITORING);
	control_set(id, 0);
}

static void print_control(const char *text, const char *name, void *data)
{
	snd_ctl_elem_info_t *info;
	snd_ctl_elem_id_t *id;
	long low, high;

	snd_ctl_elem_info_alloca(&info);
	snd_ctl_elem_id_alloca(&id);
	snd_ctl_ascii_elem_id_parse(id, text);
	snd_ctl_elem_info_set_id(info, id);
	require(!snd_ctl_elem_info(bench_ctl(), info), name);

	printf("    %s", name);
	if (snd_ctl_elem_info_get_index(info))
		printf(", index %u", snd_ctl_elem_info_get_index(info));
	if (snd_ctl_elem_info_get_interface(info) == SND_CTL_ELEM_IFACE_PCM)
		printf(", PCM %u", snd_ctl_elem_info_get_device(info));

	if (strstr(name, " Volume") &&
	    !snd_ctl_get_dB_range(bench_ctl(), id, &low, &high)) {
		if (low == SND_CTL_TLV_DB_GAIN_MUTE)
			printf(": silence to %.2f dB", (double)high / 100);
		else
			printf(": %.2f to %.2f dB", (double)low / 100,
			       (double)high / 100);
	}
	if (snd_ctl_elem_info_get_type(info) == SND_CTL_ELEM_TYPE_ENUMERATED)
		for (long item = 0; item <= control_max(text); item++)
			printf("%s%s", item ? ", " : ": ",
			       control_item(text, item));
	printf("\n");
}

static bool is_used(unsigned int addr, unsigned int nid)
{
	for (unsigned int other = 0; other < SIM_NODES; other++)
		if (uses[addr][nid][other] || uses[addr][other][nid])
			return true;
	return false;
}

static void print_unserved(unsigned int addr)
{
	const struct sim_codec *codec = bench_registers(addr);

	for (unsigned int nid = codec->first_widget; nid < codec->end_widget;
	     nid++) {
		const struct sim_node *node = &codec->nodes[nid];

		if ((is_input(node) || is_output(node)) && !is_used(addr, nid))
			printf("Not served: codec %u, %s 0x%02x: %s\n", addr,
			       describe(node), nid,
			       is_reachable(codec, nid) ?
				       "other paths are in its way" :
				       "the graph joins it to no converter");
	}
}

static bool is_drawn(const struct sim_codec *codec, unsigned int nid)
{
	const struct sim_node *node = &codec->nodes[nid];

	return nid >= codec->first_widget && nid < codec->end_widget &&
	       (type_of(node) < PIN || is_input(node) || is_output(node));
}

static void draw_inputs(FILE *out, const struct sim_codec *codec,
			unsigned int addr, unsigned int nid)
{
	const struct sim_node *node = &codec->nodes[nid];

	for (unsigned int i = 0; i < node->num_inputs; i++) {
		unsigned int source = node->inputs[i],
			     use = uses[addr][nid][source];
		const char *colour = use & PLAYING   ? "royalblue" :
				     use & RECORDING ? "firebrick" :
				     use	     ? "forestgreen" :
						       "gray85";

		/* A pin is drawn only in the direction that it is wired for. */
		if (!is_drawn(codec, source) || is_input(node) ||
		    is_output(&codec->nodes[source]))
			continue;
		fprintf(out, "\t\tc%un%u -> c%un%u [color=%s, penwidth=%d];\n",
			addr, source, addr, nid, colour, use ? 2 : 1);
	}
}

static void draw_codec(FILE *out, unsigned int addr)
{
	static const char *const shapes[] = { "cds", "cds", "circle",
					      "trapezium", "box" };
	const struct sim_codec *codec = bench_registers(addr);

	fprintf(out, "\tsubgraph cluster%u {\n\t\tlabel=\"", addr);
	for (const char *letter = codec->name; *letter; letter++)
		fputc(strchr("\"\\", *letter) ? ' ' : *letter, out);
	fprintf(out, "\";\n");

	for (unsigned int nid = codec->first_widget; nid < codec->end_widget;
	     nid++) {
		const char *colour = is_used(addr, nid) ? "black" : "gray65";
		const struct sim_node *node = &codec->nodes[nid];

		if (!is_drawn(codec, nid))
			continue;
		fprintf(out,
			"\t\tc%un%u [label=\"%s\\n0x%02x\", shape=%s, color=%s, fontcolor=%s];\n",
			addr, nid, describe(node), nid, shapes[type_of(node)],
			colour, colour);
		draw_inputs(out, codec, addr, nid);
	}
	fprintf(out, "\t}\n");
}

static void draw(const char *path)
{
	FILE *out = fopen(path, "w");

	require(out, path);
	fprintf(out,
		"digraph codecs {\n\trankdir=LR;\n\tfontname=sans;\n"
		"\tnode [fontname=sans, fontsize=10, margin=0.08, height=0.7];\n"
		"\tlabel=\"blue: playback, red: capture, green: monitoring, grey: unused\";\n");
	for (unsigned int addr = 0; addr < num_codecs; addr++)
		draw_codec(out, addr);
	fprintf(out, "}\n");
	require(!fclose(out), path);
}

int main(int argc, char **argv)
{
	int err;

	if (argc != 3) {
		fprintf(stderr, "usage: report DUMP PICTURE.dot\n");
		return 2;
	}

	bench_init();
	bench_add_dump(argv[1]);
	err = bench_probe();
	if (err) {
		bench_warnings(true);
		fprintf(stderr,
			"report: the driver makes no card of this dump: %s\n",
			strerror(-err));
		return 1;
	}

	for (; bench_has_codec(num_codecs); num_codecs++)
		printf("Codec %u: %s\n", num_codecs,
		       bench_registers(num_codecs)->name);
	bench_warnings(true);

	for (int device = 0; device < SIM_PCMS; device++) {
		print_pcm(device, PLAYBACK);
		print_pcm(device, CAPTURE);
	}
	control_for_each(print_monitor, NULL);

	printf("Controls\n");
	control_for_each(print_control, NULL);
	for (unsigned int addr = 0; addr < num_codecs; addr++)
		print_unserved(addr);

	draw(argv[2]);
	bench_remove();
	return 0;
}
