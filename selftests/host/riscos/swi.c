// SPDX-License-Identifier: MIT
/* The ways into the dispatch table, and the manual's list of what is in it. */
#include <stdatomic.h>
#include <stdio.h>

#include "selftests/host/riscos/support.h"

#define MANUAL "docs/riscos-reference.md"
#define LAST_SWI 0x60000

static void swis_are_found_by_name_and_number(void **state)
{
	_kernel_swi_regs regs = { { 1 << 19 } };
	char name[32];

	assert_null(drender_riscos_swi_named("XSound_SoundLog", &regs, &regs));
	assert_int_equal(regs.r[0], 2);
	assert_int_equal(
		drender_riscos_swi_named("Wimp_Poll", &regs, &regs)->errnum,
		0x1E6);
	assert_int_equal(call_swi(OS_SWINumberFromString, 0,
				  address_of("XStreamManager_AddBlock"))
				 .r[0],
			 0x77282);
	call_swi(XOS_SWINumberToString, 0x4F70E, address_of(name),
		 sizeof(name));
	assert_string_equal(name, "DigitalRenderer_SetDefaults");
	assert_true(drender_riscos_claims(0x6B440));
	assert_false(drender_riscos_claims(OS_GBPB));
}

static void errors_come_in_blocks(void **state)
{
	_kernel_swi_regs out = assert_swi_fails(0x1E6, 0x400C7, 0);

	assert_string_equal(((_kernel_oserror *)out.r[0])->errmess,
			    "SWI &400C7 not known");
	assert_ptr_equal(_kernel_last_oserror(), out.r[0]);
	assert_null(_kernel_last_oserror());
	assert_string_equal(_swix(Sound_QInit, 0)->errmess,
			    "SWI Sound_QInit is not supported");
	assert_swi_fails(DRENDER_RISCOS_ERRNO + EFAULT, OS_SWINumberFromString,
			 0, 0);
	if (sizeof(void *) > sizeof(int))
		assert_contains(_swix(OS_SWINumberFromString, _IN(1),
				      (intptr_t)INT32_MIN)
					->errmess,
				"intptr_t");
}

static void swix_stores_numbers_and_addresses(void **state)
{
	int32_t words[2] = { -1, -1 }, *version = NULL;

	assert_null(_swix(CD_ConvertToLBA, _INR(0, 1) | _OUT(1), 2, 200,
			  &words[0]));
	assert_int_equal(words[0], 50);
	assert_int_equal(words[1], -1);
	assert_null(_swix(CD_Version, _OUT(0), &version));
	assert_int_equal(*version, 240);
	assert_int_equal(_swi(CD_ConvertToLBA, _INR(0, 1) | _RETURN(1), 2, 160),
			 10);
}

static void os_cli_runs_only_star_commands(void **state)
{
	start_sound_system();
	assert_int_equal(
		_kernel_oscli(
			"RMEnsure DigitalRenderer 0.51 RMLoad System:Modules.DRenderer"),
		1);
	assert_swi_fails(0x102, OS_Module, 18, address_of("WindowManager"));
	assert_int_equal(_kernel_oscli(" *Volume  100"), 1);
	assert_int_equal(call_swi(Sound_Volume, 0).r[0], 100);
	assert_int_equal(_kernel_oscli("Volume 200"), _kernel_ERROR);
	assert_contains(_kernel_last_oserror()->errmess, "127");
	assert_swi_fails(0xFE, OS_CLI, address_of("save"));
}

/* An emulated machine.  Its only "code" is a handler that calls the data fill. */

enum {
	WORKSPACE = 0x10000,
	HANDLER = 0x8000,
	NAME = 0x9000,
	SAMPLES = 0x20001
};
enum {
	GUEST_FRAMES = 6000,
	GUEST_BYTES = SAMPLES + 4 * GUEST_FRAMES
};

static _Alignas(4) char memory[GUEST_BYTES];
static atomic_uint guest_position;
static const struct drender_riscos_guest guest;

static void *translate(void *context, uint32_t address, size_t length,
		       int for_writing)
{
	return address + length <= GUEST_BYTES ? memory + address : NULL;
}

static uint32_t word_at(uint32_t address)
{
	return ((uint32_t *)memory)[address / 4];
}

static void run_guest(void *context, uint32_t address, uint32_t r[10])
{
	uint32_t instruction = word_at(word_at(r[8] + 8));

	r[4] = guest_position;
	r[5] = GUEST_BYTES;
	r[9] = 0;
	if (address == HANDLER && instruction >> 24 == 0xEF &&
	    !drender_riscos_guest_swi(&guest, instruction & 0xFFFFFF, r))
		guest_position = r[4];
}

static const struct drender_riscos_guest guest = {
	.size = sizeof(guest),
	.workspace = WORKSPACE,
	.translate = translate,
	.call = run_guest,
};

#define guest_swi(number, r) drender_riscos_guest_swi(&guest, number, r)

static void an_emulators_handler_plays_exactly(void **state)
{
	int16_t *noise = make_noise(2 * GUEST_FRAMES, 30000, 1);
	uint32_t r[10] = { HANDLER, 0, 0, NAME };

	memcpy(memory + SAMPLES, swapped(noise, GUEST_FRAMES),
	       4 * GUEST_FRAMES);
	strscpy(memory + NAME, "Guest\r", 8);
	guest_position = SAMPLES;
	start_sound_system();
	assert_null(guest_swi(XSharedSound_InstallHandler, r));
	assert_null(guest_swi(SharedSound_HandlerInfo, r));
	assert_in_range(r[2], WORKSPACE,
			WORKSPACE + DRENDER_RISCOS_WORKSPACE_SIZE);
	assert_string_equal(memory + r[2], "Guest");
	poll_until(guest_position == GUEST_BYTES);
	assert_null(guest_swi(SharedSound_RemoveHandler, (uint32_t[10]){ 1 }));
	assert_sound_s16(heard(), noise, GUEST_FRAMES);
}

static void an_emulator_streams_only_its_own_memory(void **state)
{
	int16_t *noise = make_noise(2 * GUEST_FRAMES, 30000, 2);
	uint32_t r[10] = { SAMPLES, 2 * GUEST_FRAMES + 1 };

	memcpy(memory + SAMPLES, swapped(noise, GUEST_FRAMES),
	       4 * GUEST_FRAMES);
	start_sound_system();
	assert_null(
		guest_swi(DigitalRenderer_NumBuffers, (uint32_t[10]){ 20 }));
	assert_null(guest_swi(DigitalRenderer_Activate16,
			      ((uint32_t[10]){ 2, 512, RATE })));
	assert_int_equal(
		guest_swi(DigitalRenderer_Stream16BitSamples, r)->errnum,
		DRENDER_RISCOS_ERRNO + EFAULT);
	r[1]--;
	assert_null(guest_swi(DigitalRenderer_Stream16BitSamples, r));
	poll_until(!guest_swi(DigitalRenderer_StreamStatistics, r) && !r[0]);
	assert_null(guest_swi(DigitalRenderer_GetTables, r));
	assert_int_equal((uint8_t)memory[r[0] + 3952], 0xFE);
	assert_null(guest_swi(DigitalRenderer_Deactivate, r));
	assert_sound_s16(heard(), noise, GUEST_FRAMES);
}

/* With no daemon and no arguments, a SWI that exists does nothing. */
static bool is_supported(int number)
{
	_kernel_oserror *error = _swix(number, 0);

	return !error || !strstr(error->errmess, "is not supported");
}

static void check_status(const char *name, const char *row, bool supported)
{
	char status[16] = "", remark[2] = "";
	int fields = sscanf(row, " %15[a-z] | %1[^|\n]", status, remark);

	if (supported ? strcmp(status, "works") && strcmp(status, "differs") :
			strcmp(status, "unsupported"))
		fail_msg("%s is listed as \"%s\"", name, status);
	if (strcmp(status, "works") && fields < 2)
		fail_msg("%s needs a remark", name);
}

static int count_rows(const char *manual, const char *start)
{
	int count = 0;

	while ((manual = strstr(manual + 1, start)))
		count++;
	return count;
}

static void the_manual_lists_every_swi(void **state)
{
	char *manual = read_whole_file(MANUAL, &(size_t){ 0 }), name[64], *row;
	int count = 0;

	for (int number = 0; number < LAST_SWI; number++) {
		if (number & XOS_Bit)
			continue;
		call_swi(OS_SWINumberToString, number, address_of(name),
			 sizeof(name));
		if (!strcmp(name, "User"))
			continue;
		row = test_printf("\n| &%X | %s |", number, name);
		assert_contains(manual, row);
		check_status(name, strstr(manual, row) + strlen(row),
			     is_supported(number));
		count++;
	}
	assert_int_equal(count_rows(manual, "\n| &"), count);
}

static void the_manual_lists_every_command(void **state)
{
	char *manual = read_whole_file(MANUAL, &(size_t){ 0 });
	char *help = strstr(drender_says(0, "--help"), "RISC OS");

	for (char *row = manual; (row = strstr(row + 1, "\n| `*"));) {
		char *name = test_printf("%.*s", (int)strcspn(row + 5, "`"),
					 row + 5);

		check_status(name, strchr(row + 5, '|') + 1,
			     !shell(&(char *){ 0 }, "drender %s --help", name));
	}
	assert_non_null(help);
	for (help = strchr(help, '\n'); help[1] == ' ';
	     help = strchr(help + 1, '\n'))
		assert_contains(manual, test_printf("\n| `*%.*s",
						    (int)strcspn(help + 3, " "),
						    help + 3));
}

/* Builds $SCRATCH/a.c as a user would, and runs it. */
static void build_and_run(const char *compiler)
{
	/* A library that was built with a sanitizer needs it in the program too. */
	if (!shell(&(char *){ 0 },
		   "ldd $BUILD/lib/libdrender-riscos.so | grep -q 'lib.*san'"))
		skip();
	assert_int_equal(
		shell(NULL,
		      "%s -Wall -Wextra -Werror -Ilib/riscos/include -Ilib/riscos/include/drender/riscos $SCRATCH/a.c "
		      "-o $SCRATCH/a -L$BUILD/lib -Wl,-rpath,$BUILD/lib -ldrender-riscos -lm && $SCRATCH/a",
		      compiler),
		0);
}

/* Either order of the headers, in old C and in C++, must build and link. */
static void programs_build_against_the_headers(void **state)
{
	static const char *const programs[] = {
		"#include \"swis.h\"\n#include \"DRender.h\"\n"
		"#define SharedSound_InstallHandler 0x4b440\n"
		"int main(void) { int a = DigitalRenderer_StreamFlags(0, -1);\n"
		"return a != _swi(DigitalRenderer_StreamFlags, _INR(0, 1), 0, -1); }\n",
		"#include <DRender.h>\n#include <kernel.h>\n#include <swis.h>\n"
		"int main(void) { int (*f)(int, int) = DigitalRenderer_StreamFlags;\n"
		"return f(0, -1) != DRender_StreamFlags(0, -1) || f(0, -1) != 3; }\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(programs); i++) {
		write_whole_file(scratch_path("a.c"), programs[i],
				 strlen(programs[i]));
		build_and_run("cc -std=gnu89");
		build_and_run("c++ -x c++");
	}
}

/* The guide's programs, counting from 1, each play a second of 440 Hz. */
static void run_guide_example(int number)
{
	struct sound sound;

	start_sound_system();
	assert_int_equal(
		shell(NULL,
		      "awk '/^```/ { on = $0 == \"```c\" && ++n == %d; next } on' "
		      "docs/riscos.md >$SCRATCH/a.c",
		      number),
		0);
	build_and_run("cc");
	sound = heard();
	assert_in_range(sound.frames, RATE - 200, RATE + 200);
	assert_float_equal(sound_amplitude(sound, 0, 440), 8000 / 32768.0,
			   0.005);
}

static void the_guides_streaming_example_plays(void **state)
{
	run_guide_example(1);
}

static void the_guides_handler_example_plays(void **state)
{
	run_guide_example(2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(swis_are_found_by_name_and_number),
		cmocka_unit_test(errors_come_in_blocks),
		cmocka_unit_test(swix_stores_numbers_and_addresses),
		harness_test(os_cli_runs_only_star_commands),
		harness_test(an_emulators_handler_plays_exactly),
		harness_test(an_emulator_streams_only_its_own_memory),
		harness_test(the_manual_lists_every_swi),
		harness_test(the_manual_lists_every_command),
		harness_test(programs_build_against_the_headers),
		harness_test(the_guides_streaming_example_plays),
		harness_test(the_guides_handler_example_plays),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
