/* SPDX-License-Identifier: MIT */
/* The dispatch table: modules, each with a list of SWIs. */
#ifndef LIB_RISCOS_SWI_H
#define LIB_RISCOS_SWI_H

#include "lib/riscos/call.h"

#define SWI_CHUNK_SIZE 64

typedef _kernel_oserror *swi_function(struct swi_call *call);

struct swi {
	uint32_t number;
	const char *name;
	swi_function *run; /* NULL if it is not supported */
};

#define SWI(swi_name, function)                                          \
	{                                                                \
		.number = (swi_name), .name = #swi_name, .run = function \
	}

struct module {
	const char *title;
	uint32_t chunk; /* 0 for the kernel, of which only a little is here */
	const struct swi *swis; /* ends with an empty entry */
	pthread_mutex_t *lock; /* if any, held while its SWIs run */
	int bad_swi_error; /* if it has a number of its own for that */
};

extern const struct module cd_module;
extern const struct module digital_renderer_module;
extern const struct module os_module;
extern const struct module playit_module;
extern const struct module screen_modes_module;
extern const struct module shared_sound_module;
extern const struct module shared_sound_buffer_module;
extern const struct module sound_channels_module;
extern const struct module sound_control_module;
extern const struct module sound_dma_module;
extern const struct module sound_scheduler_module;
extern const struct module stream_manager_module;
extern const struct module usb_audio_module;

/* The OS_GBPB calls, whose only handles are USBAudio's. */
_kernel_oserror *usb_transfer(struct swi_call *call);

const struct module *module_find(const char *title);

/* The X bit is ignored in these. */
const struct swi *swi_find(uint32_t number);
_kernel_oserror *swi_dispatch(uint32_t number, struct swi_call *call);

/* A name that starts with an extra X gives a number with the X bit. */
_kernel_oserror *swi_number(const char *name, uint32_t *number);

#endif
