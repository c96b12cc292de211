// SPDX-License-Identifier: MIT
/* PlayIt's SWIs, which open files and pass the rest to drender-playit. */
#include <fcntl.h>
#include <limits.h>

#include "common/text.h"
#include "lib/riscos/playit-link.h"
#include "lib/riscos/swi.h"
#include "lib/riscos/system.h"

#define ERROR_FILE_NOT_FOUND 0xD6

static _kernel_oserror *ask(struct playit_request *request, int file,
			    struct playit_reply *reply)
{
	struct drender_settings settings;

	/* Otherwise a daemon that had died would look like a file that had ended. */
	return system_settings(&settings) ?: playit_ask(request, file, reply);
}

/* Only the results are stored, because another register may be an address. */
static _kernel_oserror *forward(struct swi_call *call, uint32_t swi,
				const char *name, int file,
				unsigned int results)
{
	struct playit_request request = { .swi = swi };
	struct playit_reply reply = { 0 };
	_kernel_oserror *error;

	strscpy(request.name, name, sizeof(request.name));
	for (int reg = 0; reg < PLAYIT_REGISTERS; reg++)
		request.r[reg] = swi_int(call, reg);
	error = ask(&request, file, &reply);
	for (int reg = 0; !error && reg < PLAYIT_REGISTERS; reg++)
		if (results & _IN(reg))
			swi_set(call, reg, reply.r[reg]);
	return error;
}

static _kernel_oserror *forward_file(struct swi_call *call, uint32_t swi,
				     int reg, unsigned int results)
{
	_kernel_oserror *error;
	char path[PATH_MAX];
	int file;

	if (!swi_string(call, reg, path, sizeof(path), 31))
		return call->fault;
	file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	if (file < 0 && errno == ENOENT)
		return swi_error(ERROR_FILE_NOT_FOUND, "File '%s' not found",
				 QUOTED(path));
	if (file < 0)
		return swi_error(DRENDER_RISCOS_ERRNO + errno,
				 "Cannot open '%s': %m", QUOTED(path));
	error = forward(call, swi, basename(path), file, results);
	close(file);
	return error;
}

static _kernel_oserror *version(struct swi_call *call)
{
	swi_set(call, 0, 159);
	return NULL;
}

static _kernel_oserror *config(struct swi_call *call)
{
	if (swi_word(call, 0))
		return swi_bad_reason(call);
	return forward(call, PlayIt_Config, "", -1, _INR(1, 2));
}

static _kernel_oserror *load_driver(struct swi_call *call)
{
	char path[256];

	if (!swi_string(call, 0, path, sizeof(path), 31))
		return call->fault;
	return forward(call, PlayIt_LoadDriver, path, -1, 0);
}

static _kernel_oserror *status(struct swi_call *call)
{
	return forward(call, PlayIt_Status, "", -1, _INR(0, 1));
}

static _kernel_oserror *volume(struct swi_call *call)
{
	return forward(call, PlayIt_Volume, "", -1, _IN(0));
}

static _kernel_oserror *open_file(struct swi_call *call)
{
	return forward_file(call, PlayIt_Open, 0, _INR(1, 5));
}

static _kernel_oserror *begin_end(struct swi_call *call)
{
	return forward(call, PlayIt_BeginEnd, "", -1, _INR(0, 1));
}

static _kernel_oserror *set_pointer(struct swi_call *call)
{
	return forward(call, PlayIt_SetPtr, "", -1, _IN(0));
}

static _kernel_oserror *play(struct swi_call *call)
{
	return forward(call, PlayIt_Play, "", -1, 0);
}

static _kernel_oserror *stop(struct swi_call *call)
{
	return forward(call, PlayIt_Stop, "", -1, 0);
}

static _kernel_oserror *pause_file(struct swi_call *call)
{
	return forward(call, PlayIt_Pause, "", -1, 0);
}

static _kernel_oserror *balance(struct swi_call *call)
{
	return forward(call, PlayIt_Balance, "", -1, _IN(0));
}

static _kernel_oserror *queue(struct swi_call *call)
{
	switch (swi_word(call, 0)) {
	case PLAYIT_QUEUE_ADD:
		return forward_file(call, PlayIt_Queue, 1, 0);
	case PLAYIT_QUEUE_FLUSH:
		return forward(call, PlayIt_Queue, "", -1, 0);
	case PLAYIT_QUEUE_COUNT:
		return forward(call, PlayIt_Queue, "", -1, _IN(1));
	default:
		return swi_bad_reason(call);
	}
}

static _kernel_oserror *set_loop(struct swi_call *call)
{
	return forward(call, PlayIt_SetLoop, "", -1, 0);
}

_kernel_oserror *
drender_riscos_playit_status(struct drender_playit_status *result)
{
	struct playit_request request = { .swi = PlayIt_Status };
	struct playit_reply reply = { 0 };
	_kernel_oserror *error = ask(&request, -1, &reply);

	reply.status.size = result->size;
	if (!error)
		memcpy(result, &reply.status,
		       min64(result->size, sizeof(*result)));
	return error;
}

static const struct swi swis[] = {
	SWI(PlayIt_Version, version),
	SWI(PlayIt_Config, config),
	SWI(PlayIt_LoadDriver, load_driver),
	SWI(PlayIt_DriverInfo, NULL),
	SWI(PlayIt_SampleInfo, NULL),
	SWI(PlayIt_Status, status),
	SWI(PlayIt_Volume, volume),
	SWI(PlayIt_Open, open_file),
	SWI(PlayIt_BeginEnd, begin_end),
	SWI(PlayIt_SetPtr, set_pointer),
	SWI(PlayIt_Play, play),
	SWI(PlayIt_Stop, stop),
	SWI(PlayIt_Pause, pause_file),
	SWI(PlayIt_Balance, balance),
	SWI(PlayIt_PauseAt, NULL),
	SWI(PlayIt_VU, NULL),
	SWI(PlayIt_ListDrivers, NULL),
	SWI(PlayIt_Identify, NULL),
	SWI(PlayIt_Queue, queue),
	SWI(PlayIt_SetLoop, set_loop),
	SWI(PlayIt_FileInfo, NULL),
	SWI(PlayIt_ClientOp, NULL),
	{ 0 },
};

const struct module playit_module = {
	.title = "PlayIt",
	.chunk = PlayIt_Version,
	.swis = swis,
};
