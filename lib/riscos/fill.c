// SPDX-License-Identifier: MIT
#include "lib/riscos/fill.h"
#include "lib/riscos/handlers.h"

#define FRAME_BYTES 4
#define FRACTION (BIT(STEP_BITS) - 1)

#define ARM_SWI 0xEF000000
#define ARM_RETURN 0xE1A0F00E /* MOV pc, lr */

enum {
	R_NEW_FLAGS = 0,
	R_TO = 1,
	R_FLAGS = 3,
	R_FROM = 4,
	R_STEP = 6,
	R_VOLUME = 7,
	R_FRACTION = 9,
};

/* From the address in reg to that in the next. */
static size_t frames_between(const struct swi_call *call, int reg)
{
	return max64(0, call->r[reg + 1] - call->r[reg]) / FRAME_BYTES;
}

/* How far count frames of output move through the source, in 8.24. */
static uint64_t distance(const struct swi_call *call, size_t count)
{
	return (swi_word(call, R_FRACTION) & FRACTION) +
	       (uint64_t)swi_word(call, R_STEP) * count;
}

static void advance(struct swi_call *call, size_t count)
{
	uint64_t moved = distance(call, count);

	call->r[R_TO] += (intptr_t)count * FRAME_BYTES;
	call->r[R_FROM] += (intptr_t)(moved >> STEP_BITS) * FRAME_BYTES;
	swi_set(call, R_FRACTION, moved & FRACTION);
	swi_set(call, R_NEW_FLAGS, swi_word(call, R_FLAGS) | HANDLER_MIX);
}

_kernel_oserror *fill_silence(struct swi_call *call)
{
	size_t count = frames_between(call, R_TO);
	void *to = swi_output(call, R_TO, count * FRAME_BYTES);

	if (!to)
		return call->fault;
	if (!(swi_word(call, R_FLAGS) & HANDLER_MIX))
		memset(to, 0, count * FRAME_BYTES);
	advance(call, count);
	return NULL;
}

/* In a frame and in a volume alike, the right side is the low half. */
static void fill_frame(const struct swi_call *call, char *to, const char *from)
{
	uint32_t volume = swi_word(call, R_VOLUME);
	int16_t source[2], sum[2] = { 0 };

	memcpy(source, from, FRAME_BYTES);
	if (swi_word(call, R_FLAGS) & HANDLER_MIX)
		memcpy(sum, to, FRAME_BYTES);
	for (int side = 0; side < 2; side++) {
		int64_t sample = source[side];

		if (volume != FULL_VOLUME)
			sample = sample * (volume >> 16 * side & 0xFFFF) >> 16;
		sum[side] = (int16_t)clamp64(sum[side] + sample, INT16_MIN,
					     INT16_MAX);
	}
	memcpy(to, sum, FRAME_BYTES);
}

_kernel_oserror *fill_data(struct swi_call *call)
{
	size_t room = frames_between(call, R_TO);
	size_t available = frames_between(call, R_FROM);
	char *to = swi_output(call, R_TO, room * FRAME_BYTES);
	const char *from = swi_input(call, R_FROM, available * FRAME_BYTES);
	size_t count;

	if (!to || !from)
		return call->fault;
	for (count = 0; count < room; count++) {
		size_t source = distance(call, count) >> STEP_BITS;

		if (source >= available)
			break;
		fill_frame(call, to + count * FRAME_BYTES,
			   from + source * FRAME_BYTES);
	}
	advance(call, count);
	return NULL;
}

static void run_natively(_kernel_oserror *(*fill)(struct swi_call *),
			 _kernel_swi_regs *registers)
{
	struct swi_call call = { 0 };

	memcpy(call.r, registers->r, sizeof(call.r));
	fill(&call);
	memcpy(registers->r, call.r, sizeof(call.r));
}

static void native_silence(_kernel_swi_regs *registers)
{
	run_natively(fill_silence, registers);
}

static void native_data(_kernel_swi_regs *registers)
{
	run_natively(fill_data, registers);
}

static const struct drender_riscos_fill_table native_table = {
	.silence = native_silence,
	.data = native_data,
};

void fill_table_prepare(const struct routine *handler)
{
	struct workspace *workspace = handler->workspace;
	uint32_t code = workspace_address(handler->guest, fill_code);

	if (!handler->guest)
		return;
	workspace->fill_table[0] = 0;
	for (size_t i = 0; i < ARRAY_SIZE(workspace->fill_code); i++) {
		workspace->fill_table[1 + i] =
			code + i * sizeof(workspace->fill_code[0]);
		workspace->fill_code[i][0] = ARM_SWI | XOS_Bit |
					     (SharedSound_FillSilence + i);
		workspace->fill_code[i][1] = ARM_RETURN;
	}
}

intptr_t fill_table_address(const struct drender_riscos_guest *guest)
{
	return guest ? workspace_address(guest, fill_table) :
		       (intptr_t)&native_table;
}
