// SPDX-License-Identifier: MIT
/* Decodes one compressed sound in a sandbox: see common/decode/packet.h. */
#include "cli/decoder/decode.h"

int main(void)
{
	char start[12] = { 0 };

	enter_sandbox();
	input_read_all(0, start, sizeof(start));
	if (!memcmp(start, "FORM", 4) && memcmp(start + 8, "AIF", 3) != 0)
		decode_8svx();
	else
		decode_with_sndfile();
	output_finish();
}
