// SPDX-License-Identifier: MIT
#include <strings.h>

#include "common/text.h"
#include "lib/riscos/swi.h"

static const struct module *const modules[] = {
	&digital_renderer_module,
	&shared_sound_module,
	&shared_sound_buffer_module,
	&stream_manager_module,
	&sound_dma_module,
	&sound_channels_module,
	&sound_scheduler_module,
	&sound_control_module,
	&screen_modes_module,
	&usb_audio_module,
	&cd_module,
	&playit_module,
	&os_module,
};

const struct module *module_find(const char *title)
{
	for (size_t i = 0; i < ARRAY_SIZE(modules); i++)
		if (!strcasecmp(modules[i]->title, title))
			return modules[i];
	return NULL;
}

static const struct module *module_of(uint32_t number)
{
	uint32_t chunk = number & ~XOS_Bit & -SWI_CHUNK_SIZE;

	for (size_t i = 0; i < ARRAY_SIZE(modules); i++)
		if (chunk && modules[i]->chunk == chunk)
			return modules[i];
	return &os_module;
}

int drender_riscos_claims(uint32_t number)
{
	return module_of(number) != &os_module;
}

const struct swi *swi_find(uint32_t number)
{
	for (const struct swi *swi = module_of(number)->swis; swi->name; swi++)
		if (swi->number == (number & ~XOS_Bit))
			return swi;
	return NULL;
}

_kernel_oserror *swi_number(const char *name, uint32_t *number)
{
	bool x_form = name[0] == 'X';

	for (size_t i = 0; i < ARRAY_SIZE(modules); i++) {
		for (const struct swi *swi = modules[i]->swis; swi->name;
		     swi++) {
			if (strcmp(swi->name, name + x_form))
				continue;
			*number = swi->number | (x_form ? XOS_Bit : 0);
			return NULL;
		}
	}
	return swi_error(ERROR_NO_SUCH_SWI, "SWI name %s not known",
			 QUOTED(name));
}

_kernel_oserror *swi_dispatch(uint32_t number, struct swi_call *call)
{
	const struct module *module = module_of(number);
	const struct swi *swi = swi_find(number);
	int bad_swi = module->bad_swi_error ?: ERROR_NO_SUCH_SWI;
	_kernel_oserror *error;

	if (!swi)
		return swi_error(bad_swi, "SWI &%X not known",
				 number & ~XOS_Bit);
	if (!swi->run)
		return swi_error(bad_swi, "SWI %s is not supported", swi->name);
	if (module->lock)
		pthread_mutex_lock(module->lock);
	error = swi->run(call);
	if (module->lock)
		pthread_mutex_unlock(module->lock);
	return error;
}
