/* SPDX-License-Identifier: MIT */
/*
 * The HD Audio specification's numbers, as far as the judge needs them.  They
 * are taken from the specification so as to share nothing with the driver.
 */
#ifndef HDA_H
#define HDA_H

#include <stdbool.h>

#include "selftests/simulator/registers.h"

enum parameter {
	PAR_WIDGET_CAPS = 0x09,
	PAR_PCM = 0x0a,
	PAR_PIN_CAPS = 0x0c,
	PAR_IN_AMP = 0x0d,
	PAR_POWER = 0x0f,
	PAR_OUT_AMP = 0x12,
};

enum widget_type {
	DAC,
	ADC,
	MIXER,
	SELECTOR,
	PIN,
	POWER_WIDGET,
	KNOB,
	BEEP
};

#define CAP_STEREO 0x001
#define CAP_IN_AMP 0x002
#define CAP_OUT_AMP 0x004
#define CAP_OWN_AMP_CAPS 0x008
#define CAP_OWN_FORMATS 0x010
#define CAP_DIGITAL 0x200
#define CAP_POWER 0x400

#define PIN_CAN_DETECT 0x00004
#define PIN_CAN_OUTPUT 0x00010
#define PIN_CAN_INPUT 0x00020
#define PIN_CAN_BIAS 0x03200 /* at 50, 80 or 100 % */
#define PIN_HAS_EAPD 0x10000

#define PIN_BIAS 0x07
#define PIN_IN 0x20
#define PIN_OUT 0x40
#define EAPD_ON 0x02
#define AMP_MUTE 0x80
#define AMP_CAN_MUTE 0x80000000
#define POWER_D0 0
#define POWER_D3 3
#define POWER_EPSS 0x80000000
#define DIGITAL_ENABLE 0x01
#define UNSOLICITED_ENABLE 0x80

enum pin_device {
	LINE_OUT,
	SPEAKER,
	HEADPHONE,
	CD,
	SPDIF_OUT,
	DIGITAL_OUT,
	LINE_IN = 8,
	AUX,
	MIC,
	SPDIF_IN = 12,
	DIGITAL_IN,
};

enum pin_connectivity {
	JACK,
	NOT_CONNECTED,
	FIXED
};

static inline unsigned int caps_of(const struct sim_node *node)
{
	return node->parameters[PAR_WIDGET_CAPS];
}

static inline enum widget_type type_of(const struct sim_node *node)
{
	return caps_of(node) >> 20 & 0xf;
}

static inline bool is_digital(const struct sim_node *node)
{
	return caps_of(node) & CAP_DIGITAL;
}

static inline enum pin_device device_of(const struct sim_node *pin)
{
	return pin->pin_config >> 20 & 0xf;
}

static inline enum pin_connectivity connectivity_of(const struct sim_node *pin)
{
	return pin->pin_config >> 30;
}

static inline unsigned int association_of(const struct sim_node *pin)
{
	return pin->pin_config >> 4 & 0xf;
}

static inline unsigned int sequence_of(const struct sim_node *pin)
{
	return pin->pin_config & 0xf;
}

static inline unsigned int tag_of(const struct sim_node *converter)
{
	return converter->settings.stream >> 4;
}

static inline unsigned int channel_of(const struct sim_node *converter)
{
	return converter->settings.stream & 0xf;
}

#endif
