// SPDX-License-Identifier: MIT
/* Has every dump judged: those here, and the corpus's.  $CASE picks by name. */

#include <glob.h>
#include <kselftest.h>

#include "bench.h"
#include "judge.h"

static void judge_dump(const char *path, struct verdict *verdict)
{
	int err;

	bench_add_dump(path);
	err = bench_probe();
	if (expect(!err, "the probe fails: %s", strerror(-err))) {
		/* The simulator forgets its settings, so this tests waking too. */
		bench_sleep();
		bench_wake();
		judge(verdict);
	}
	bench_remove();

	expect(!bench_warnings(true), "the kernel logged warnings");
	ksft_test_result(!take_faults(), "%s\n", strrchr(path, '/') + 1);
}

static void judge_all(const glob_t *dumps, const char *title)
{
	struct verdict verdict = { 0 };

	for (size_t i = 0; i < dumps->gl_pathc; i++)
		judge_dump(dumps->gl_pathv[i], &verdict);

	ksft_print_msg(
		"%s: %u pins wired, %u reachable, %u served; %u without volume, %u monitored\n",
		title, verdict.wired, verdict.reachable, verdict.served,
		verdict.mute_only, verdict.monitored);
}

static void find_dumps(const char *folder, const char *subfolder, glob_t *dumps)
{
	char pattern[256];

	snprintf(pattern, sizeof(pattern), "%s/%s/*%s*.txt", folder, subfolder,
		 getenv("CASE") ?: "");
	glob(pattern, 0, NULL, dumps);
}

int main(void)
{
	const char *folder = getenv("CORPUS");
	glob_t own = { 0 }, corpus = { 0 };

	ksft_print_header();
	bench_init();

	find_dumps(".", "dumps", &own);
	if (folder)
		find_dumps(folder, "hda", &corpus);

	ksft_set_plan(own.gl_pathc + (corpus.gl_pathc ?: 1));
	judge_all(&own, "own dumps");
	if (corpus.gl_pathc)
		judge_all(&corpus, "corpus");
	else
		ksft_test_result_skip("corpus: CORPUS has no hda/*.txt\n");
	ksft_finished();
}
