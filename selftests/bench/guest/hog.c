// SPDX-License-Identifier: MIT
/*
 * Uses all the processor time that it can get.  The emulator counts each no-op
 * but does not run it, so ten minutes of this pass in seconds.
 */
int main(void)
{
	for (;;)
		__asm__ volatile(".rept 500\n nop\n .endr");
}
