/* SPDX-License-Identifier: MIT */
/*
 * All that a simulated codec is and holds.  Reading "codecN" in the
 * simulator's debugfs folder gives one struct sim_codec.
 */
#ifndef SIM_REGISTERS_H
#define SIM_REGISTERS_H

#include <linux/types.h>

#define SIM_CODECS 4
#define SIM_NODES 256
#define SIM_INPUTS 64
#define SIM_IN_AMPS 16
#define SIM_PCMS 32
#define SIM_ELD_SIZE 128

/*
 * A register that has not been written since the codec lost its state.  Real
 * codecs differ in what they then hold, so a driver may rely on nothing.
 */
#define SIM_UNSET 0xffff

/* Everything here is forgotten when the power goes. */
struct sim_settings {
	__u16 power;
	__u16 select;
	__u16 pin_control;
	__u16 eapd;
	__u16 unsolicited;
	__u16 stream; /* tag and first channel */
	__u16 format;
	__u16 digital;
	__u16 channel_count;
	__u16 gpio[3]; /* data, mask, direction */
	__u16 out_amp[2]; /* left, right */
	__u16 in_amp[SIM_IN_AMPS][2];
	__u16 packet_index;
	__u16 packet_transmit;
	__u8 infoframe[32];
	__u8 slot_channel[8];
};

struct sim_node {
	__u32 parameters[0x16]; /* by parameter id */
	__u32 pin_config;
	__u32 num_inputs;
	__u8 inputs[SIM_INPUTS];
	__u32 plugged;
	__u32 eld_size;
	__u8 eld[SIM_ELD_SIZE];
	struct sim_settings settings;
};

struct sim_codec {
	char name[64];
	__u32 subsystem_id;
	__u32 group; /* the node id of the function group */
	__u32 first_widget;
	__u32 end_widget;

	__u32 verbs; /* received so far */
	__u32 faults; /* verbs that made no sense, or came over a dead link */
	__s32 answers_left; /* negative for no end */

	/* The link's tag for each open PCM, by device and direction, or 0. */
	__u8 tags[SIM_PCMS][2];

	struct sim_node nodes[SIM_NODES];
};

#endif
