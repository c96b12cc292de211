// SPDX-License-Identifier: MIT
/*
 * Makes a host test of a fuzz target.  It runs each file in the target's seeds
 * folder, where findings are kept too, whole and cut short.
 */
#include <errno.h>
#include <glob.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>
#include <cmocka.h>

#include "selftests/fuzz/fuzz.h"

#define CUTS 32

/* From a block of exactly that size, so that a sanitizer sees any overrun. */
static void run_start_of(FILE *file, size_t size)
{
	uint8_t *data = malloc(size ?: 1);

	assert_non_null(data);
	rewind(file);
	assert_int_equal(fread(data, 1, size, file), size);
	assert_int_equal(LLVMFuzzerTestOneInput(data, size), 0);
	free(data);
}

static void seeds_and_findings_do_no_harm(void **state)
{
	const char *target = program_invocation_short_name + strlen("fuzz-");
	char pattern[256];
	glob_t seeds;

	snprintf(pattern, sizeof(pattern), "selftests/fuzz/seeds/%s/*", target);
	if (glob(pattern, 0, NULL, &seeds))
		fail_msg("nothing matches %s", pattern);
	for (size_t i = 0; i < seeds.gl_pathc; i++) {
		FILE *file = fopen(seeds.gl_pathv[i], "rb");
		struct stat status;

		assert_non_null(file);
		assert_int_equal(fstat(fileno(file), &status), 0);
		for (size_t cut = 0; cut <= CUTS; cut++)
			run_start_of(file, status.st_size * cut / CUTS);
		fclose(file);
	}
	globfree(&seeds);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(seeds_and_findings_do_no_harm),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
