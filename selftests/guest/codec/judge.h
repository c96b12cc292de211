/* SPDX-License-Identifier: MIT */
/* Judges a simulated card of one codec by what its registers let through. */
#ifndef JUDGE_H
#define JUDGE_H

struct verdict {
	unsigned int wired; /* pins that the BIOS calls inputs or outputs */
	unsigned int reachable; /* of those, the ones that the graph can serve */
	unsigned int served; /* of those, the ones that the driver did */
	unsigned int mute_only; /* outputs with no amplifier to turn them down */
	unsigned int monitored; /* inputs that a switch made audible */
};

/* Adds to the counts.  Faults go to expect(). */
void judge(struct verdict *verdict);

#endif
