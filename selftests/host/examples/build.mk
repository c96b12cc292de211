# SPDX-License-Identifier: MIT

$(call host_test,examples,selftests/host/examples/examples.c $(HARNESS))
$(B)/tests/examples: | $(EXAMPLES)
