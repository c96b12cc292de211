// SPDX-License-Identifier: MIT
/* drender's options, errors, help, completion and listings. */
#include <drender/drender.h>

#include "selftests/host/cli/expect.h"

static void mistakes_get_one_line(void **state)
{
	expect_one_line("drender nonesuch", 2, "no command \"nonesuch\"");
	expect_one_line("drender status --nonesuch", 2, "status --help");
	expect_one_line("drender status --json=1", 2, "takes no value");
	expect_one_line("drender status extra", 2, "did not expect \"extra\"");
	expect_one_line("drender defaults -c", 2, "--channels needs a value");
	expect_one_line("drender defaults -chanels 2", 2, "no option");
	expect_one_line("drender play", 2, "expected FILE...");
	expect_one_line("drender top -n 0", 2, "--count must be");
	expect_one_line("drender \"$(printf 'a\\n\\033')\"", 2, "a\\n\\x1b");
	expect_one_line("drender status", 1, "drenderd");
	expect_one_line("drender --help >/dev/full", 1, "No space left");
}

static void every_command_has_help_that_fits(void **state)
{
	expect("drender --version", 0, "drender " DRENDER_VERSION);
	expect("drender help record", 0, "-t, --time SECONDS");
	expect("for word in $(drender __complete ''); do\n"
	       "  drender \"$word\" --help >>help || exit\n"
	       "done; grep -c ^Usage help; ! grep '.\\{101\\}' help",
	       0, "");
}

static void completion_offers_what_fits(void **state)
{
	assert_string_equal(expect("drender __complete rec", 0, ""),
			    "record\n");
	assert_string_equal(expect("drender __complete -- record --mo", 0, ""),
			    "--monitor\n");
	assert_string_equal(expect("drender __complete -- play -f s16", 0, ""),
			    "s16le\ns16be\n");
	assert_string_equal(expect("drender __complete -- play --raw x", 0, ""),
			    "@files\n");
	expect("drender __complete drenderd", 0, "DRenderDefaults\n");
	daemon_start("--output null");
	expect("drender __complete -- play --device ''", 0, "null");
}

static void defaults_are_digital_renderers(void **state)
{
	daemon_start("--output null");
	expect("drender '*drenderDEFAULTS'", 0,
	       "Channels: 1. Format: 16bit signed linear (little-endian, right-left order). Period: 45. Frequency: 22050. Buffer size: 512. Num buffers: 43\n");
}

static void a_star_command_may_be_quoted_whole(void **state)
{
	daemon_start("--output null");
	expect("drender '*VOLUME 111' && drender '*sound off' && drender status",
	       0, "Volume: 111, sound off\n");
	expect_one_line("drender '*Volume 200'", 1, "from 1 to 127");
	expect("drender '*configure'", 2, "Configure SoundDefault");
}

static void defaults_change_all_or_not_at_all(void **state)
{
	const char *changed =
		"Channels: 2. Format: 16bit signed linear (little-endian, left-right order). Period: 20. Frequency: 44100. Buffer size: 256. Num buffers: 8\n";

	daemon_start("--output null");
	expect("drender defaults -c2 -f 3 --rate=44.1k -p 20 -size 256 -n 8", 0,
	       "");
	expect("drender defaults", 0, changed);
	expect_one_line("drender defaults -c 1 -f nonesuch", 1, "nonesuch");
	expect_one_line("drender defaults -c '1 rate=8000'", 2, "--channels");
	expect("drender defaults", 0, changed);
	expect("drender defaults -q 0 -p 125 --json", 0, "\"rate\": 8000,");
}

static void ctl_takes_back_what_it_prints(void **state)
{
	daemon_start("--output null");
	expect("drender ctl volume 95 && drender ctl | tee saved", 0,
	       "volume 95\n");
	expect("printf 'volume 1\\nnonesuch\\n' | drender ctl -", 1,
	       "nonesuch");
	expect("drender status", 0, "Volume: 95\n");
	expect("drender ctl volume 127 && drender ctl - <saved && drender save",
	       0, "");
	daemon_stop();
	daemon_start("--output null");
	expect("drender status", 0, "Volume: 95\n");
}

static struct drender_stream *open_mono(const char *name)
{
	struct drender_params params = {
		.size = sizeof(params),
		.name = name,
		.format = { DRENDER_S16_LE, 48000, 1, { 0 } },
		.queue_frames = 480000,
	};
	struct drender_stream *stream;

	assert_int_equal(drender_stream_open(&stream, &params), 0);
	return stream;
}

static void a_hostile_name_stays_text(void **state)
{
	struct drender_stream *stream;

	daemon_start("--output null");
	expect("drender status", 0, "No streams.");
	stream = open_mono("a\n\033[2J\"\\\xff\xc2\x9b\xc3\xa9");
	expect("drender status", 0,
	       "a\\n\\x1b[2J\\\"\\\\\\xff\\xc2\\x9b\xc3\xa9\n");
	assert_null(strchr(expect("drender top", 0, "a\\n"), '\033'));
	expect("drender status --json | python3 -c 'import json, sys\n"
	       "s, = json.load(sys.stdin)[\"streams\"]\n"
	       "print(ascii(s[\"name\"]), s[\"rate\"], s[\"kind\"])'",
	       0, "'a\\n\\x1b[2J\"\\\\\\ufffd\\x9b\\xe9' 48000 play");
	drender_stream_close(stream);
}

static void top_meters_each_side(void **state)
{
	/* -30 dB is half of the meter. */
	int16_t *tone = make_tone(480000, 1, 48000, 1000, 1036);
	struct drender_stream *stream;

	daemon_start("--output null");
	stream = open_mono("tone");
	assert_int_equal(drender_stream_set_gains(stream, 1, 0), 0);
	assert_int_equal(drender_stream_write(stream, tone, 480000), 480000);
	expect("drender top -n 100 | grep -m 1 -F '######......  ............'",
	       0, "tone");
	drender_stream_close(stream);
}

static void top_gives_the_terminal_back(void **state)
{
	daemon_start("--output null");
	expect("echo q | script -qec 'drender top; stty -a' /dev/null | tr '\\r\\n' '  ' |\n"
	       "grep -o 'No streams.*1049l.* icanon .* echo '",
	       0, "");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		harness_test(mistakes_get_one_line),
		harness_test(every_command_has_help_that_fits),
		harness_test(completion_offers_what_fits),
		harness_test(defaults_are_digital_renderers),
		harness_test(a_star_command_may_be_quoted_whole),
		harness_test(defaults_change_all_or_not_at_all),
		harness_test(ctl_takes_back_what_it_prints),
		harness_test(a_hostile_name_stays_text),
		harness_test(top_meters_each_side),
		harness_test(top_gives_the_terminal_back),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
