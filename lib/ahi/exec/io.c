// SPDX-License-Identifier: MIT
/* Exec's I/O calls, for the one device that there is. */
#include <clib/alib_protos.h>

#include "lib/ahi/device/unit.h"
#include "lib/ahi/exec/exec.h"

#define AHI_VERSION 6
#define AHI_UNITS 4

static struct Device ahi_device = {
	.dd_Library = {
		.lib_Node = { .ln_Type = NT_DEVICE, .ln_Name = AHINAME },
		.lib_Version = AHI_VERSION,
		.lib_IdString = "ahi 6.0 (DRender)\r\n",
	},
};

APTR CreateIORequest(struct MsgPort *reply_port, ULONG bytes)
{
	struct IORequest *request;

	if (!reply_port || bytes < sizeof(*request) || bytes > UINT16_MAX)
		return ahi_failed(
			NULL,
			"a request needs a reply port and the size of its structure");
	request = AllocVec(bytes, MEMF_CLEAR);
	if (!request)
		return ahi_failed(NULL, "out of memory");
	request->io_Message.mn_Node.ln_Type = NT_REPLYMSG;
	request->io_Message.mn_ReplyPort = reply_port;
	request->io_Message.mn_Length = bytes;
	return request;
}

void DeleteIORequest(APTR request)
{
	FreeVec(request);
}

static bool open_ahi(const char *name, ULONG unit, struct IORequest *request)
{
	UWORD bytes = request->io_Message.mn_Length;

	if (!name || strcmp(name, AHINAME) != 0)
		return ahi_failed(false, "the only device is " AHINAME);
	if (bytes && bytes < sizeof(struct AHIRequest))
		return ahi_failed(false, "the request is not an AHIRequest");
	if (((struct AHIRequest *)request)->ahir_Version > AHI_VERSION)
		return ahi_failed(false, "ahir_Version is above %d",
				  AHI_VERSION);
	if (unit == AHI_NO_UNIT)
		return true;
	if (unit >= AHI_UNITS)
		return ahi_failed(false, "there is no unit %u", unit);
	request->io_Unit = unit_open();
	return request->io_Unit;
}

BYTE OpenDevice(CONST_STRPTR name, ULONG unit, struct IORequest *request,
		ULONG flags)
{
	if (!request)
		return ahi_failed(IOERR_OPENFAIL, "the request is NULL");
	request->io_Message.mn_Node.ln_Type = NT_REPLYMSG;
	request->io_Unit = NULL;
	request->io_Device = open_ahi(name, unit, request) ? &ahi_device : NULL;
	request->io_Error = request->io_Device ? 0 : IOERR_OPENFAIL;
	return request->io_Error;
}

void CloseDevice(struct IORequest *request)
{
	if (!request || request->io_Device != &ahi_device)
		return;
	if (request->io_Unit)
		unit_close();
	request->io_Device = NULL;
	request->io_Unit = NULL;
}

/* No request is quick: every one is replied to. */
void BeginIO(struct IORequest *request)
{
	if (request->io_Device == &ahi_device && request->io_Unit) {
		unit_begin((struct AHIRequest *)request);
		return;
	}
	message_send(&request->io_Message);
	request->io_Flags &= ~IOF_QUICK;
	request->io_Error = ahi_failed(IOERR_OPENFAIL,
				       "the request has no unit open");
	ReplyMsg(&request->io_Message);
}

void SendIO(struct IORequest *request)
{
	BeginIO(request);
}

BYTE DoIO(struct IORequest *request)
{
	BeginIO(request);
	return WaitIO(request);
}

struct IORequest *CheckIO(struct IORequest *request)
{
	return message_is_replied(&request->io_Message) ? request : NULL;
}

BYTE WaitIO(struct IORequest *request)
{
	message_collect(&request->io_Message);
	return request->io_Error;
}

LONG AbortIO(struct IORequest *request)
{
	unit_abort((struct AHIRequest *)request);
	return 0;
}
