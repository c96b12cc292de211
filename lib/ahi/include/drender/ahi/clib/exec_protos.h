/* SPDX-License-Identifier: MIT */
#ifndef CLIB_EXEC_PROTOS_H
#define CLIB_EXEC_PROTOS_H

#include <exec/exec.h>

#ifdef __cplusplus
extern "C" {
#endif

APTR AllocVec(ULONG bytes, ULONG requirements);
void FreeVec(APTR memory);
APTR AllocMem(ULONG bytes, ULONG requirements);
void FreeMem(APTR memory, ULONG bytes);
void CopyMem(CONST_APTR from, APTR to, ULONG bytes);

/* Either pair keeps every AHI hook from running.  They nest. */
void Disable(void);
void Enable(void);
void Forbid(void);
void Permit(void);

/* Tasks have no names: any but NULL gives NULL. */
struct Task *FindTask(CONST_STRPTR name);
BYTE AllocSignal(LONG number);
void FreeSignal(LONG number);
void Signal(struct Task *task, ULONG signals);
ULONG SetSignal(ULONG signals, ULONG mask);
ULONG Wait(ULONG signals);

struct MsgPort *CreateMsgPort(void);
void DeleteMsgPort(struct MsgPort *port);
void PutMsg(struct MsgPort *port, struct Message *message);
struct Message *GetMsg(struct MsgPort *port);
void ReplyMsg(struct Message *message);
struct Message *WaitPort(struct MsgPort *port);

APTR CreateIORequest(struct MsgPort *reply_port, ULONG bytes);
void DeleteIORequest(APTR request);
BYTE OpenDevice(CONST_STRPTR name, ULONG unit, struct IORequest *request,
		ULONG flags);
void CloseDevice(struct IORequest *request);
BYTE DoIO(struct IORequest *request);
void SendIO(struct IORequest *request);
struct IORequest *CheckIO(struct IORequest *request);
BYTE WaitIO(struct IORequest *request);
LONG AbortIO(struct IORequest *request);

#ifdef __cplusplus
}
#endif

#endif
