// SPDX-License-Identifier: MIT
/* An emulator's guest, whose registers and memory are not to be trusted. */
#include <drender/riscos.h>
#include <drender/riscos/swis.h>

#include "common/util.h"
#include "selftests/fuzz/fuzz.h"

#define FILL_SILENCE 0x4B47E
#define FILL_DATA 0x4B47F

/* Those that work on guest memory with no daemon, and start no program. */
static const uint32_t swis[] = {
	FILL_DATA,
	FILL_SILENCE,
	OS_Module,
	OS_SWINumberToString,
	OS_SWINumberFromString,
	CD_ConvertToLBA,
	CD_ConvertToMSF,
	Sound_SoundLog,
	Sound_Stereo,
};

struct memory {
	char *bytes;
	size_t size;
};

static void *translate(void *context, uint32_t address, size_t length,
		       int for_writing)
{
	const struct memory *memory = context;

	fuzz_assert((uint64_t)address + length <= 1ULL << 32);
	return address + length <= memory->size ? memory->bytes + address :
						  NULL;
}

/* The first byte picks the SWI, ten words follow, and all of it is the memory. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct memory memory = { .size = size };
	struct drender_riscos_guest guest = {
		.size = sizeof(guest),
		.context = &memory,
		.translate = translate,
	};
	const _kernel_oserror *error;
	uint32_t registers[10];

	if (size <= sizeof(registers))
		return 0;
	memory.bytes = fuzz_string(data, size);
	memcpy(registers, data + 1, sizeof(registers));
	error = drender_riscos_guest_swi(&guest,
					 swis[data[0] % ARRAY_SIZE(swis)],
					 registers);
	fuzz_assert(!error || error->errmess[0]);
	fuzz_assert(!memory.bytes[size]);
	free(memory.bytes);
	return 0;
}
