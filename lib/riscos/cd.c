// SPDX-License-Identifier: MIT
/* The audio calls of CDFSDriver.  Drives are devices 1 to 7 of card 0. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include <drender/cd.h>

#include "lib/riscos/swi.h"

#define MAX_DRIVES 7
#define LEAD_IN_BLOCKS 150
#define TO_END_OF_DISC 0xFF
#define INQUIRY_BYTES 36

enum {
	MODE_LOGICAL,
	MODE_MSF,
	MODE_PHYSICAL
};

enum {
	DRIVE_OK = 1,
	DRIVE_BUSY = 2,
	DRIVE_NOT_READY = 4,
	DRIVE_MISSING = 8
};

enum {
	ERROR_PARAMETER = 0x803404,
	ERROR_NOT_AUDIO = 0x803405,
	ERROR_NO_DISC = 0x803406,
	ERROR_NO_DRIVE = 0x803407,
	ERROR_LOCKED = 0x80340D,
	ERROR_NO_TRACK = 0x803413,
	ERROR_NO_BLOCK = 0x803415,
	ERROR_UNSUPPORTED = 0x803418,
};

/* Kept open, because a drawer's lock lasts only as long as its handle. */
struct drive {
	struct drender_cd *cd;
	char *source;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct drive drives[MAX_DRIVES];

static void forget(struct drive *drive)
{
	drender_cd_close(drive->cd);
	free(drive->source);
	*drive = (struct drive){ 0 };
}

static _kernel_oserror *cd_result(struct drive *drive, long result)
{
	static const int numbers[] = {
		[EINVAL] = ERROR_PARAMETER,  [EMEDIUMTYPE] = ERROR_NOT_AUDIO,
		[ENOMEDIUM] = ERROR_NO_DISC, [ENODEV] = ERROR_NO_DRIVE,
		[EBUSY] = ERROR_LOCKED,	     [ENOENT] = ERROR_NO_TRACK,
		[ERANGE] = ERROR_NO_BLOCK,
	};
	_kernel_oserror *error = swi_result(result);

	if (error && (size_t)-result < ARRAY_SIZE(numbers) && numbers[-result])
		error->errnum = numbers[-result];
	if (result == -EPIPE)
		forget(drive);
	return error;
}

/* The drive whose control block R7 points to; NULL sets call->fault. */
static struct drive *named_drive(struct swi_call *call)
{
	struct {
		uint32_t device, card, lun;
	} block;
	const void *given = swi_input(call, 7, sizeof(block));
	char source[PATH_MAX];
	struct drive *drive;

	if (!given)
		return NULL;
	memcpy(&block, given, sizeof(block));
	if (block.card || block.lun || block.device - 1 >= MAX_DRIVES ||
	    drender_cd_drive(block.device - 1, source, sizeof(source)) <= 0) {
		call->fault = swi_error(ERROR_NO_DRIVE, "CD drive not found");
		return NULL;
	}
	drive = &drives[block.device - 1];
	if (drive->cd && drive->source && !strcmp(drive->source, source))
		return drive;
	forget(drive);
	drive->source = strdup(source);
	call->fault = cd_result(drive, drender_cd_open(&drive->cd, source, 0));
	return call->fault ? NULL : drive;
}

static _kernel_oserror *identify_drive(struct swi_call *call,
				       struct drender_cd_identity *identity)
{
	struct drive *drive = named_drive(call);

	*identity = (struct drender_cd_identity){ .size = sizeof(*identity) };
	if (!drive)
		return call->fault;
	return cd_result(drive, drender_cd_identify(drive->cd, identity));
}

static _kernel_oserror *check_mode(const struct swi_call *call)
{
	if (swi_word(call, 0) <= MODE_PHYSICAL)
		return NULL;
	return swi_error(ERROR_PARAMETER, "Bad CD address mode %d",
			 swi_int(call, 0));
}

/* The mode is in R0.  An address in the lead-in wraps to one past any disc. */
static uint32_t block_in(const struct swi_call *call, int reg)
{
	uint32_t address = swi_word(call, reg);

	if (swi_word(call, 0) == MODE_LOGICAL)
		return address;
	if (swi_word(call, 0) == MODE_MSF)
		address =
			((address >> 16 & 0xFF) * 60 + (address >> 8 & 0xFF)) *
				DRENDER_CD_BLOCKS_PER_SECOND +
			(address & 0xFF);
	return address - LEAD_IN_BLOCKS;
}

static uint32_t to_msf(uint32_t blocks)
{
	uint32_t seconds = blocks / DRENDER_CD_BLOCKS_PER_SECOND;

	return seconds / 60 << 16 | seconds % 60 << 8 |
	       blocks % DRENDER_CD_BLOCKS_PER_SECOND;
}

static _kernel_oserror *store(struct swi_call *call, int reg, const void *data,
			      size_t bytes)
{
	void *buffer = swi_output(call, reg, bytes);

	if (!buffer)
		return call->fault;
	memcpy(buffer, data, bytes);
	return NULL;
}

static _kernel_oserror *version(struct swi_call *call)
{
	struct workspace *workspace = swi_workspace(call);

	if (!workspace)
		return call->fault;
	workspace->cd_version[0] = 240;
	snprintf((char *)&workspace->cd_version[1],
		 sizeof(workspace->cd_version) - sizeof(uint32_t),
		 "2.40 DRender %s", drender_version());
	swi_set_address(call, 0, workspace_address(call->guest, cd_version));
	return NULL;
}

static _kernel_oserror *drive_status(struct swi_call *call)
{
	struct drender_cd_identity identity;
	_kernel_oserror *error = identify_drive(call, &identity);

	if (error && error->errnum != ERROR_NO_DRIVE)
		return error;
	if (error)
		swi_set(call, 0, DRIVE_MISSING);
	else if (identity.flags & DRENDER_CD_NOT_READY)
		swi_set(call, 0, DRIVE_BUSY);
	else if (identity.flags & DRENDER_CD_HAS_DISC)
		swi_set(call, 0, DRIVE_OK);
	else
		swi_set(call, 0, DRIVE_NOT_READY);
	return NULL;
}

static _kernel_oserror *drive_ready(struct swi_call *call)
{
	_kernel_oserror *error = drive_status(call);

	swi_set(call, 0, swi_word(call, 0) != DRIVE_OK);
	return error;
}

static _kernel_oserror *operate(struct swi_call *call,
				int (*set)(struct drender_cd *, int), int value)
{
	struct drive *drive = named_drive(call);

	return drive ? cd_result(drive, set(drive->cd, value)) : call->fault;
}

static _kernel_oserror *open_drawer(struct swi_call *call)
{
	return operate(call, drender_cd_set_tray, true);
}

static _kernel_oserror *close_drawer(struct swi_call *call)
{
	return operate(call, drender_cd_set_tray, false);
}

static _kernel_oserror *eject_button(struct swi_call *call)
{
	return operate(call, drender_cd_set_lock, swi_int(call, 0) != 0);
}

static _kernel_oserror *audio_pause(struct swi_call *call)
{
	return operate(call, drender_cd_pause, swi_int(call, 0) != 0);
}

static _kernel_oserror *is_drawer_locked(struct swi_call *call)
{
	struct drender_cd_identity identity;
	_kernel_oserror *error = identify_drive(call, &identity);

	swi_set(call, 0, (identity.flags & DRENDER_CD_LOCKED) != 0);
	return error;
}

static _kernel_oserror *play_audio(struct swi_call *call)
{
	uint32_t start = block_in(call, 1), end = block_in(call, 2);
	struct drive *drive = named_drive(call);

	if (!drive)
		return call->fault;
	return check_mode(call) ?:
		       cd_result(drive, drender_cd_play(drive->cd, start,
							end - start));
}

static _kernel_oserror *play_track(struct swi_call *call)
{
	bool to_end = (swi_word(call, 1) & 0xFF) == TO_END_OF_DISC;
	struct drive *drive = named_drive(call);

	if (!drive)
		return call->fault;
	return cd_result(drive,
			 drender_cd_play_track(drive->cd, swi_word(call, 0),
					       to_end));
}

static _kernel_oserror *stop_disc(struct swi_call *call)
{
	struct drive *drive = named_drive(call);
	int err;

	if (!drive)
		return call->fault;
	err = drender_cd_stop(drive->cd);
	return err == -ESRCH ? NULL : cd_result(drive, err);
}

static _kernel_oserror *audio_status(struct swi_call *call)
{
	struct drender_cd_status status = { .size = sizeof(status) };
	struct drive *drive = named_drive(call);
	_kernel_oserror *error;

	if (!drive)
		return call->fault;
	error = cd_result(drive, drender_cd_status(drive->cd, &status));
	swi_set(call, 0, status.state);
	return error;
}

static _kernel_oserror *enquire_track(struct swi_call *call)
{
	struct drender_cd_track track = { .size = sizeof(track) };
	struct drender_cd_disc disc = { .size = sizeof(disc) };
	struct drive *drive = named_drive(call);
	_kernel_oserror *error;
	uint32_t words[2];

	if (!drive)
		return call->fault;
	error = cd_result(drive, drender_cd_contents(drive->cd, &disc));
	if (error)
		return error;
	if (!swi_word(call, 0))
		return store(call, 1,
			     (uint8_t[]){ disc.first_track, disc.last_track },
			     2);
	error = cd_result(drive, drender_cd_track(drive->cd, swi_word(call, 0),
						  &track));
	words[0] = track.start;
	words[1] = (track.flags & DRENDER_CD_DATA) != 0;
	return error ?: store(call, 1, words, sizeof(words));
}

/* With no disc there are zeros in the buffer, as well as an error. */
static _kernel_oserror *disc_used(struct swi_call *call)
{
	struct drender_cd_disc disc = { .size = sizeof(disc) };
	uint32_t words[2] = { 0 };
	_kernel_oserror *error;
	struct drive *drive;

	error = check_mode(call) ?: store(call, 1, words, sizeof(words));
	if (error)
		return error;
	drive = named_drive(call);
	if (!drive)
		return call->fault;
	error = cd_result(drive, drender_cd_contents(drive->cd, &disc));
	words[0] = disc.blocks;
	words[1] = 2048;
	if (swi_word(call, 0) != MODE_LOGICAL)
		words[0] += LEAD_IN_BLOCKS + 1;
	if (swi_word(call, 0) == MODE_MSF)
		words[0] = to_msf(words[0]);
	return error ?: store(call, 1, words, sizeof(words));
}

/* SCSI's reply: a removable CD-ROM drive, then three fields of text. */
static _kernel_oserror *inquiry(struct swi_call *call)
{
	char reply[INQUIRY_BYTES + 1] = "\x05\x80\x00\x02\x1F";
	struct drender_cd_identity identity;
	_kernel_oserror *error = identify_drive(call, &identity);

	snprintf(reply + 8, sizeof(reply) - 8, "%-8.8s%-16.16s%-4.4s",
		 identity.vendor, identity.model, identity.revision);
	return error ?: store(call, 0, reply, INQUIRY_BYTES);
}

static _kernel_oserror *identify(struct swi_call *call)
{
	struct drive *drive = named_drive(call);

	swi_set(call, 2, drive ? 0 : -1);
	return drive || call->fault->errnum == ERROR_NO_DRIVE ? NULL :
								call->fault;
}

static _kernel_oserror *convert_to_lba(struct swi_call *call)
{
	swi_set(call, 1, block_in(call, 1));
	return check_mode(call);
}

static _kernel_oserror *convert_to_msf(struct swi_call *call)
{
	if (swi_word(call, 0) != MODE_MSF)
		swi_set(call, 1, to_msf(block_in(call, 1)));
	return check_mode(call);
}

static _kernel_oserror *read_audio(struct swi_call *call)
{
	uint32_t start = block_in(call, 1), blocks = swi_word(call, 2);
	struct drive *drive = named_drive(call);
	_kernel_oserror *error;
	void *buffer;

	if (!drive)
		return call->fault;
	if (swi_word(call, 4) & 0xFF)
		return swi_error(ERROR_PARAMETER,
				 "R4 holds flags, whose low byte must be 0");
	buffer = swi_output(call, 3, (size_t)blocks * DRENDER_CD_BLOCK_BYTES);
	if (!buffer)
		return call->fault;
	error = check_mode(call);
	if (error)
		return error;
	return cd_result(drive,
			 drender_cd_read(drive->cd, start, blocks, buffer));
}

static const struct swi swis[] = {
	SWI(CD_Version, version),
	SWI(CD_ReadData, NULL),
	SWI(CD_SeekTo, NULL),
	SWI(CD_DriveStatus, drive_status),
	SWI(CD_DriveReady, drive_ready),
	SWI(CD_GetParameters, NULL),
	SWI(CD_SetParameters, NULL),
	SWI(CD_OpenDrawer, open_drawer),
	SWI(CD_EjectButton, eject_button),
	SWI(CD_EnquireAddress, NULL),
	SWI(CD_EnquireDataMode, NULL),
	SWI(CD_PlayAudio, play_audio),
	SWI(CD_PlayTrack, play_track),
	SWI(CD_AudioPause, audio_pause),
	SWI(CD_EnquireTrack, enquire_track),
	SWI(CD_ReadSubChannel, NULL),
	SWI(CD_CheckDrive, NULL),
	SWI(CD_DiscChanged, NULL),
	SWI(CD_StopDisc, stop_disc),
	SWI(CD_DiscUsed, disc_used),
	SWI(CD_AudioStatus, audio_status),
	SWI(CD_Inquiry, inquiry),
	SWI(CD_DiscHasChanged, NULL),
	SWI(CD_Control, NULL),
	SWI(CD_Supported, NULL),
	SWI(CD_Prefetch, NULL),
	SWI(CD_Reset, NULL),
	SWI(CD_CloseDrawer, close_drawer),
	SWI(CD_IsDrawerLocked, is_drawer_locked),
	SWI(CD_AudioControl, NULL),
	SWI(CD_LastError, NULL),
	SWI(CD_AudioLevel, NULL),
	SWI(CD_Register, NULL),
	SWI(CD_Unregister, NULL),
	SWI(CD_ByteCopy, NULL),
	SWI(CD_Identify, identify),
	SWI(CD_ConvertToLBA, convert_to_lba),
	SWI(CD_ConvertToMSF, convert_to_msf),
	SWI(CD_ReadAudio, read_audio),
	SWI(CD_ReadUserData, NULL),
	SWI(CD_SeekUserData, NULL),
	SWI(CD_GetAudioParms, NULL),
	SWI(CD_SetAudioParms, NULL),
	SWI(CD_SCSIUserOp, NULL),
	{ 0 },
};

const struct module cd_module = {
	.title = "CDFSDriver",
	.chunk = CD_Version,
	.swis = swis,
	.lock = &lock,
	.bad_swi_error = ERROR_UNSUPPORTED,
};
